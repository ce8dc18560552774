package gems.bench;

import gems.basis.LocalBasis;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spark.SparkLease;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Learns a dictionary, and writes it with signals to code. FOLDER/raw holds the model and the
 * signals as they came; FOLDER/dense holds D = ΦA and the centred signals, for the peers.
 *
 * <ul>
 *   <li>{@code CodingProblem FOLDER N T P M}: 2N global atoms over the Haar basis, from 4N
 *       synthetic signals, and M unseen signals.
 *   <li>{@code CodingProblem FOLDER SET T}: the default dictionary of a real set's first four
 *       fifths, and all its signals, the later ones first.
 * </ul>
 */
public final class CodingProblem {
  private static final int ITERATIONS = 3;

  private CodingProblem() {}

  /** Writes the problem. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    int sparsity = Integer.parseInt(arguments[2]);
    if (arguments.length == 3) {
      TaskSet set;
      try (SparkLease spark = SparkLease.acquire("read", "local[1]")) {
        set = TaskSet.whole(arguments[1], spark.context()).lastFifth();
      }
      write(
          folder,
          set.learn(
              Accuracy.DEFAULTS.with(LearningSettings.SPARSITY, sparsity), System.err::println),
          Signals.join(set.nodes().size(), List.of(set.test(), set.train())));
      return;
    }
    int size = Integer.parseInt(arguments[1]);
    Synthetic source = Synthetic.of(size, 1);
    TaskSet set =
        new TaskSet(
            "synthetic",
            source.nodes(),
            source.signals(0, 4 * size),
            source.signals(4L * size, Integer.parseInt(arguments[4])));
    Settings settings = settings(size, sparsity, Integer.parseInt(arguments[3]), ITERATIONS);
    write(folder, set.learn(settings, System.err::println), set.test());
  }

  /** The paper's GEMS-HD with K = 2N, and nothing but the iterations. */
  static Settings settings(int size, int sparsity, int atomSparsity, int iterations) {
    return Settings.NONE
        .with(LearningSettings.METHOD, LearningMethod.GEMS_HD)
        .with(LearningSettings.BASIS, "haar")
        .with(LearningSettings.ATOMS, 2 * size)
        .with(LearningSettings.SPARSITY, sparsity)
        .with(LearningSettings.ATOM_SPARSITY, atomSparsity)
        .with(LearningSettings.ITERATIONS, iterations)
        .with(LearningSettings.HOLDOUT, 0.0)
        .with(TaskSettings.CALIBRATE, false);
  }

  private static void write(Path folder, Model model, Signals signals) throws IOException {
    Path raw = Files.createDirectories(folder.resolve("raw"));
    CodingFiles.writeObject(raw.resolve("model"), model);
    CodingFiles.writeObject(raw.resolve("signals"), signals);
    Path dense = Files.createDirectories(folder.resolve("dense"));
    SparseColumns atoms = model.atoms();
    CodingFiles.writeColumns(
        dense.resolve("atoms"),
        model.basis() instanceof LocalBasis local
            ? local.atNodes(atoms)
            : SparseColumns.dense(
                signals.size(),
                model.basis().combine(atoms, SparseColumns.identity(atoms.columns()))));
    CodingFiles.writeFloats(
        dense.resolve("signals"), new Scaling(model.scaling().mean(), 1).apply(signals));
  }
}
