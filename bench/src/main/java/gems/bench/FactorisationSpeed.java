package gems.bench;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$mcD$sp;
import breeze.linalg.LU$primitive$LU_DM_Impl_Double$;
import breeze.linalg.eigSym;
import breeze.linalg.inv$;
import breeze.linalg.svd;
import gems.data.Log;
import gems.linalg.GaussJordan;
import gems.linalg.Procrustes;
import gems.linalg.SymmetricEigen;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Supplier;

/**
 * The factorisations that do not go through Breeze, beside Breeze's. First comes the work of a
 * small learned basis in a fresh JVM, with the loading of classes. Breeze goes second, so it finds
 * LAPACK loaded and compiled. Then come warm inverses, best of five rounds.
 */
public final class FactorisationSpeed {
  private static final int JOINTS = 100;
  private static final int WIDTH = 16;
  private static final int ROUNDS = 5;
  private static final long ROUND_NANOS = 150_000_000;

  @SuppressWarnings("UnusedVariable")
  private static volatile Object kept = "";

  private FactorisationSpeed() {}

  /** Prints the times and their ratios. */
  public static void main(String[] words) {
    Log out = System.out::println;
    double[] joint = positiveDefinite(WIDTH);
    long start = System.nanoTime();
    for (int i = 0; i < JOINTS; i++) {
      kept = SymmetricEigen.of(joint, WIDTH);
      kept = Procrustes.nearestRotation(joint, WIDTH);
    }
    long middle = System.nanoTime();
    for (int i = 0; i < JOINTS; i++) {
      kept = eigSym.EigSym_DM_Impl$.MODULE$.apply(wrapped(joint, WIDTH));
      kept = svd.Svd_DM_Impl$.MODULE$.apply(wrapped(joint, WIDTH));
    }
    out.say("%-28s %10s %10s %6s", "", "ours us", "Breeze us", "ratio");
    print(out, JOINTS + " joints, from cold", middle - start, System.nanoTime() - middle);
    for (int size : new int[] {16, 64, 128}) {
      double[] matrix = positiveDefinite(size);
      print(
          out,
          "inverse of " + size + " rows",
          nanos(() -> GaussJordan.invert(rows(matrix, size))),
          nanos(
              () ->
                  inv$.MODULE$
                      .canInvUsingLU_Double(LU$primitive$LU_DM_Impl_Double$.MODULE$)
                      .apply(wrapped(matrix, size))));
    }
  }

  private static void print(Log out, String work, double ours, double theirs) {
    out.say("%-28s %10.1f %10.1f %6.1f", work, ours / 1e3, theirs / 1e3, theirs / ours);
  }

  private static DenseMatrix<Object> wrapped(double[] matrix, int size) {
    return new DenseMatrix$mcD$sp(size, size, matrix);
  }

  private static double[][] rows(double[] matrix, int size) {
    double[][] rows = new double[size][];
    Arrays.setAll(rows, row -> Arrays.copyOfRange(matrix, row * size, (row + 1) * size));
    return rows;
  }

  private static double nanos(Supplier<Object> work) {
    double best = Double.POSITIVE_INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
      long start = System.nanoTime();
      int calls = 0;
      for (; System.nanoTime() - start < ROUND_NANOS; calls++) {
        kept = work.get();
      }
      best = Math.min(best, (double) (System.nanoTime() - start) / calls);
    }
    return best;
  }

  private static double[] positiveDefinite(int size) {
    Random random = new Random(size);
    double[] matrix = new double[size * size];
    for (int row = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        double value = random.nextDouble() + (row == column ? size : 0);
        matrix[row * size + column] = value;
        matrix[column * size + row] = value;
      }
    }
    return matrix;
  }
}
