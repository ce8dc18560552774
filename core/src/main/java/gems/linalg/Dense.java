package gems.linalg;

/** Dense arithmetic for hot loops, on one thread. Matrices lie row after row. */
public final class Dense {
  private static final Kernels KERNELS = Kernels.best();

  /** Multiply-adds below which a product does not repay loading or calling the native library. */
  private static final long NATIVE_WORK = 1 << 22;

  private Dense() {}

  /** Names what computes large matrix products in this process. */
  public static String products() {
    return NativeProduct.available() ? "native BLAS" : KERNELS.name();
  }

  /** Adds {@code factor} times x to y. */
  public static void axpy(float factor, float[] x, int fromX, float[] y, int fromY, int length) {
    KERNELS.axpy(factor, x, fromX, y, fromY, length);
  }

  /** The inner product, summed in floats. */
  public static float dot(float[] x, int fromX, float[] y, int fromY, int length) {
    return KERNELS.dot(x, fromX, y, fromY, length);
  }

  /** Adds {@code factor} times x to y, in doubles. */
  public static void axpy(double factor, double[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] += factor * x[i];
    }
  }

  /** The inner product, summed in doubles and in order. */
  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  /** A·B, for A of {@code rows} by {@code depth} and B of {@code depth} by {@code columns}. */
  public static float[] times(float[] a, float[] b, int rows, int columns, int depth) {
    float[] c = new float[Math.multiplyExact(rows, columns)];
    product(a, 0, b, 0, false, c, rows, columns, depth);
    return c;
  }

  /** A·Bᵀ: the inner products of {@code rows} vectors with {@code columns} vectors. */
  public static float[] timesTransposed(float[] a, float[] b, int rows, int columns, int depth) {
    float[] c = new float[Math.multiplyExact(rows, columns)];
    product(a, 0, b, 0, true, c, rows, columns, depth);
    return c;
  }

  /** Sets the start of c to A·B, or to A·Bᵀ if {@code transposed}; by native BLAS if it can. */
  public static void product(
      float[] a,
      int fromA,
      float[] b,
      int fromB,
      boolean transposed,
      float[] c,
      int rows,
      int columns,
      int depth) {
    MatrixProduct product = new MatrixProduct(a, fromA, b, fromB, transposed, rows, columns, depth);
    if ((long) rows * columns * depth >= NATIVE_WORK && NativeProduct.available()) {
      NativeProduct.multiply(product, c);
    } else {
      product.into(c, KERNELS);
    }
  }
}
