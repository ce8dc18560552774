package gems.basis;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.graph.Synthetic;
import gems.learn.Problem;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.model.Scaling;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.train.Methods;
import java.util.Arrays;

/** The first local atoms of 96 smooth signals, with those signals and 40 unseen ones. */
public record LocalFixture(Model model, float[] seen, float[] unseen) {
  public static LocalFixture of(int size, int sparsity) {
    Synthetic set = Synthetic.of(size, 3, Settings.NONE.with(Synthetic.GRAPH, "sparse"));
    Scaling scaling = new Scaling(new double[size], 1 / Math.sqrt(size));
    float[] seen = scaling.apply(set.signals(0, 96));
    Problem problem =
        new Problem(Dataset.of(Block.of(size, seen)), null, set.nodes(), scaling, null, null);
    Settings settings =
        Settings.NONE
            .with(LearningSettings.SPARSITY, sparsity)
            .with(LearningSettings.ATOM_SPARSITY, Math.min(size, 12))
            .with(LearningSettings.ITERATIONS, 0);
    return new LocalFixture(
        Methods.learn(problem, settings, Log.SILENT), seen, scaling.apply(set.signals(96, 40)));
  }

  public LocalBasis basis() {
    return (LocalBasis) model.basis();
  }

  public float[] firstUnseen(int count) {
    return Arrays.copyOf(unseen, count * basis().size());
  }

  /** D = ΦA in doubles, an atom a row, from the functions themselves and not by a transform. */
  public double[][] dictionary() {
    var functions = basis().functions();
    var atoms = model.atoms();
    double[][] dictionary = new double[atoms.columns()][basis().size()];
    for (int atom = 0; atom < dictionary.length; atom++) {
      for (int e = atoms.starts()[atom]; e < atoms.starts()[atom + 1]; e++) {
        functions.column(atoms.indices()[e]).addTo(dictionary[atom], atoms.values()[e]);
      }
    }
    return dictionary;
  }

  public static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  /** A signal less what its code stands for, in doubles. */
  public static double[] residual(
      double[][] dictionary, float[] signals, int signal, SparseVector code) {
    double[] residual = new double[dictionary[0].length];
    Arrays.setAll(residual, node -> signals[signal * residual.length + node]);
    for (int e = 0; e < code.entries(); e++) {
      for (int node = 0; node < residual.length; node++) {
        residual[node] -= code.values()[e] * dictionary[code.indices()[e]][node];
      }
    }
    return residual;
  }
}
