package gems.linalg;

/** The orthogonal Procrustes problem. */
public final class Procrustes {
  private Procrustes() {}

  /** The orthogonal matrix nearest to a square one: UVᵀ of its singular value decomposition. */
  public static double[] nearestRotation(double[] matrix, int size) {
    return size > SmallFactorisations.MOST_ROWS
        ? Breeze.polarFactor(matrix, size)
        : SmallFactorisations.polarFactor(matrix, size);
  }
}
