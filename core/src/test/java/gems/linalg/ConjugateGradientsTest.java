package gems.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

class ConjugateGradientsTest {
  private static final int SIZE = 23;

  private final Random random = new Random(1);

  @Test
  void agreesWithEliminationFromZeroAndFromAGuess() {
    RealMatrix root = MatrixUtils.createRealMatrix(SIZE, SIZE);
    for (int row = 0; row < SIZE; row++) {
      root.setRow(row, random.doubles(SIZE, -1 - row, 1 + row).toArray());
    }
    RealMatrix matrix =
        root.multiply(root.transpose()).add(MatrixUtils.createRealIdentityMatrix(SIZE));
    double[] diagonal = new double[SIZE];
    Arrays.setAll(diagonal, i -> matrix.getEntry(i, i));
    double[] right = random.doubles(SIZE).toArray();
    double[] expected = new LUDecomposition(matrix).getSolver().getInverse().operate(right);
    ConjugateGradients solver = new ConjugateGradients(1e-12, 200);
    ConjugateGradients.Operator<double[]> product =
        (x, image) -> System.arraycopy(matrix.operate(x), 0, image, 0, SIZE);

    assertThat(solver.solve(product, ConjugateGradients.jacobi(diagonal), right))
        .containsExactly(expected, within(1e-9));
    double[] guess = random.doubles(SIZE).toArray();
    solver.improve(product, ConjugateGradients.jacobi(diagonal), right, guess);
    assertThat(guess).containsExactly(expected, within(1e-9));
  }

  @Test
  void aSystemInABatchGivesTheBitsThatItGivesAlone() {
    float[] alone = new float[SIZE];
    float[] batch = new float[3 * SIZE];
    for (int i = 0; i < SIZE; i++) {
      alone[i] = 1;
      batch[3 * i] = 1000 * random.nextFloat();
      batch[3 * i + 1] = 1;
    }
    float[] expected = solveDiagonal(alone, 1);
    float[] found = solveDiagonal(batch, 3);
    for (int i = 0; i < SIZE; i++) {
      assertThat(found[3 * i + 1]).isEqualTo(expected[i]).isCloseTo(1f / (i + 1), within(0.01f));
      assertThat(found[3 * i + 2]).isZero();
    }
  }

  private static float[] solveDiagonal(float[] right, int count) {
    float[] solution = new float[right.length];
    new ConjugateGradients(1e-3, 100)
        .correct(
            (x, image) -> {
              for (int i = 0; i < x.length; i++) {
                image[i] = (i / count + 1) * x[i];
              }
            },
            (x, image) -> System.arraycopy(x, 0, image, 0, x.length),
            right,
            solution,
            count);
    return solution;
  }
}
