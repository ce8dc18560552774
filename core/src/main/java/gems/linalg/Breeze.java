package gems.linalg;

import breeze.linalg.DenseMatrix;
import breeze.linalg.DenseMatrix$mcD$sp;
import breeze.linalg.DenseVector;
import breeze.linalg.NotConvergedException;
import breeze.linalg.cholesky;
import breeze.linalg.eigSym;
import breeze.linalg.operators.HasOps$;
import breeze.linalg.svd;
import java.util.Arrays;

/**
 * The calls from Java into Breeze. They name the objects that Scala would find as implicits, which
 * are the same in the builds for Scala 2.12 and 2.13. Breeze lays a matrix out column after column.
 */
final class Breeze {
  static {
    SmallFactorisations.initialise();
  }

  private Breeze() {}

  /** From the lower triangle, to the lower triangle, both row after row. */
  static double[] cholesky(double[] matrix, int size) {
    double[] whole = mirrored(matrix, size, true);
    try {
      double[] columns =
          cholesky.ImplCholesky_DM$.MODULE$
              .apply(new DenseMatrix$mcD$sp(size, size, whole))
              .data$mcD$sp();
      Arrays.setAll(whole, i -> columns[i % size * size + i / size]);
      return whole;
    } catch (NotConvergedException e) {
      throw Cholesky.indefinite();
    }
  }

  /** Reads the upper triangle. */
  static SymmetricEigen eigen(double[] matrix, int size) {
    double[] whole = mirrored(matrix, size, false);
    try {
      eigSym.EigSym<DenseVector<Object>, DenseMatrix<Object>> found =
          eigSym.EigSym_DM_Impl$.MODULE$.apply(new DenseMatrix$mcD$sp(size, size, whole));
      return new SymmetricEigen(
          found.eigenvalues().data$mcD$sp(), found.eigenvectors().data$mcD$sp());
    } catch (NotConvergedException e) {
      throw new ArithmeticException("The eigen-solver did not converge.");
    }
  }

  /** Breeze wants both triangles of a symmetric matrix, and refuses them if they differ. */
  private static double[] mirrored(double[] matrix, int size, boolean fromLower) {
    double[] whole = new double[size * size];
    for (int row = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        double value = matrix[fromLower ? row * size + column : column * size + row];
        whole[row * size + column] = value;
        whole[column * size + row] = value;
      }
    }
    return whole;
  }

  /** UVᵀ of a square matrix's singular value decomposition. */
  static double[] polarFactor(double[] matrix, int size) {
    try {
      svd.SVD<DenseMatrix<Object>, DenseVector<Object>> found =
          svd.Svd_DM_Impl$.MODULE$.apply(new DenseMatrix$mcD$sp(size, size, matrix));
      return times(found.U(), found.Vt());
    } catch (NotConvergedException e) {
      throw new ArithmeticException("The singular value decomposition did not converge.");
    }
  }

  /** The product, row after row, with either factor transposed if asked. */
  static double[] times(Matrix left, boolean turnLeft, Matrix right, boolean turnRight) {
    // Its rows are the columns of the transposed product.
    return times(view(right, !turnRight), view(left, !turnLeft));
  }

  private static double[] times(DenseMatrix<Object> left, DenseMatrix<Object> right) {
    return HasOps$.MODULE$.impl_OpMulMatrix_DMD_DMD_eq_DMD().apply(left, right).data$mcD$sp();
  }

  static DenseMatrix<Object> view(Matrix matrix, boolean transposed) {
    int rows = matrix.rows();
    int columns = matrix.columns();
    return transposed
        ? new DenseMatrix$mcD$sp(columns, rows, matrix.values(), 0, columns, false)
        : new DenseMatrix$mcD$sp(rows, columns, matrix.values(), 0, columns, true);
  }
}
