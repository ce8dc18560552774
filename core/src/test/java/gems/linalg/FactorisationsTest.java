package gems.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each side of the size at which Breeze takes over, against Commons Math. */
class FactorisationsTest {
  private static final int LARGE = SmallFactorisations.MOST_ROWS + 3;

  private static Matrix random(int rows, int columns) {
    return new Matrix(rows, columns, new Random(rows).doubles(rows * columns, -1, 1).toArray());
  }

  private static RealMatrix real(Matrix matrix) {
    return real(matrix.values(), matrix.columns());
  }

  private static RealMatrix real(double[] values, int columns) {
    return MatrixUtils.createRealMatrix(
        IntStream.range(0, values.length / columns)
            .mapToObj(row -> Arrays.copyOfRange(values, row * columns, (row + 1) * columns))
            .toArray(double[][]::new));
  }

  private static void assertClose(RealMatrix actual, RealMatrix expected) {
    assertThat(actual.subtract(expected).getFrobeniusNorm()).isLessThan(1e-9);
  }

  @ParameterizedTest
  @ValueSource(ints = {7, LARGE})
  void eigenvectorsRebuildTheMatrix(int size) {
    double[] matrix = random(size, size).gram().values();
    SymmetricEigen eigen = SymmetricEigen.of(matrix, size);
    RealMatrix vectors = real(eigen.vectors(), size);
    assertThat(eigen.values()).isSorted();
    assertClose(vectors.multiply(vectors.transpose()), MatrixUtils.createRealIdentityMatrix(size));
    assertClose(
        vectors
            .transpose()
            .multiply(MatrixUtils.createRealDiagonalMatrix(eigen.values()))
            .multiply(vectors),
        real(matrix, size));
  }

  @ParameterizedTest
  @ValueSource(ints = {7, LARGE})
  void theNearestRotationIsThePolarFactor(int size) {
    Matrix matrix = random(size, size);
    RealMatrix found = real(Procrustes.nearestRotation(matrix.values(), size), size);
    SingularValueDecomposition exact = new SingularValueDecomposition(real(matrix));
    assertClose(found, exact.getU().multiply(exact.getVT()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, LARGE})
  void choleskyReadsTheLowerTriangleAndRefusesWhatIsNotDefinite(int size) {
    Matrix matrix = random(2 * size, size).gram();
    double[] lower = matrix.values().clone();
    Arrays.setAll(lower, i -> i % size > i / size ? Double.NaN : lower[i]);
    Cholesky factor = Cholesky.of(lower, size);
    RealMatrix root = real(factor.lower(), size);
    assertClose(root.multiply(root.transpose()), real(matrix));
    double[] right = random(1, size).values();
    assertClose(real(real(matrix).operate(factor.solve(right)), size), real(right, size));
    for (double last : new double[] {-1, Double.NaN}) {
      lower[lower.length - 1] = last;
      assertThatThrownBy(() -> Cholesky.of(lower, size)).isInstanceOf(ArithmeticException.class);
    }
    assertThat(Cholesky.of(new double[0], 0).solve(new double[0])).isEmpty();
  }

  @Test
  void eliminationGivesTheInverseAndTheDeterminant() {
    RealMatrix matrix = real(random(20, 9).gram());
    double[][] rows = matrix.getData();
    assertThat(GaussJordan.invert(rows))
        .isCloseTo(Math.log(new LUDecomposition(matrix).getDeterminant()), within(1e-9));
    assertClose(MatrixUtils.createRealMatrix(rows), MatrixUtils.inverse(matrix));
  }

  @Test
  void threadsGetTheSameBits() {
    double[] matrix = random(LARGE, LARGE).gram().values();
    List<double[]> found =
        IntStream.range(0, 4)
            .parallel()
            .mapToObj(i -> SymmetricEigen.of(matrix, LARGE).vectors())
            .toList();
    assertThat(found).allSatisfy(vectors -> assertThat(vectors).isEqualTo(found.get(0)));
  }

  @Test
  void productsKeepTheirShapes() {
    Matrix left = random(5, 11);
    Matrix right = random(11, 3);
    Matrix rows = random(4, 11);
    assertClose(real(left.times(right)), real(left).multiply(real(right)));
    assertClose(real(left.timesTransposed(rows)), real(left).multiply(real(rows).transpose()));
    assertClose(real(left.gram()), real(left).transpose().multiply(real(left)));
    Matrix none = rows.top(0);
    assertThat(left.timesTransposed(none).times(none).values()).hasSize(55).containsOnly(0);
    assertThat(none.gram().values()).hasSize(121).containsOnly(0);
  }
}
