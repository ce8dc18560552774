package gems.linalg;

/**
 * The eigen-decomposition of a dense symmetric matrix.
 *
 * @param values ascending
 * @param vectors of unit length, one after another
 */
public record SymmetricEigen(double[] values, double[] vectors) {
  /** Decomposes a matrix of {@code size * size} numbers, which is left unchanged. O(size³). */
  public static SymmetricEigen of(double[] matrix, int size) {
    return size > SmallFactorisations.MOST_ROWS
        ? Breeze.eigen(matrix, size)
        : SmallFactorisations.eigen(matrix, size);
  }
}
