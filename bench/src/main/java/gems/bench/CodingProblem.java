package gems.bench;

import gems.data.LocalPartitions;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Learns 2N atoms over the Haar basis from 4N synthetic signals, and writes them with M unseen
 * signals: {@code CodingProblem FOLDER N T P M}. FOLDER/sparse holds A and Φᵀy, and FOLDER/dense
 * holds the same problem as D = ΦA and y.
 */
public final class CodingProblem {
  private static final int ITERATIONS = 3;

  private CodingProblem() {}

  /** Writes the problem. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    int size = Integer.parseInt(arguments[1]);
    Settings settings =
        settings(size, Integer.parseInt(arguments[2]), Integer.parseInt(arguments[3]), ITERATIONS);
    Synthetic set = Synthetic.of(size, 1);
    List<Signals> training = List.of(set.signals(0, 4 * size));
    Model model =
        Training.run(
            LocalPartitions.of(training),
            Training.Inputs.of(set.nodes(), null),
            settings,
            System.err::println);

    float[] unseen = model.scaling().apply(set.signals(4L * size, Integer.parseInt(arguments[4])));
    write(folder.resolve("sparse"), model.atoms(), model.basis().analyse(unseen));
    float[] atNodes =
        model.basis().synthesise(model.atoms().times(SparseColumns.identity(2 * size)));

    write(folder.resolve("dense"), SparseColumns.dense(size, atNodes), unseen);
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

  private static void write(Path folder, SparseColumns atoms, float[] signals) throws IOException {
    Files.createDirectories(folder);
    CodingFiles.writeColumns(folder.resolve("atoms"), atoms);
    CodingFiles.writeFloats(folder.resolve("signals"), signals);
  }
}
