package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import java.util.Arrays;

/** Dense float arithmetic for hot loops, on one thread. Matrices lie row after row. */
public final class Dense {
  private static final Kernels KERNELS = Kernels.best();

  /** Rows of a panel: 16 kB, which stay in the first-level cache. */
  private static final int PANEL_DEPTH = 128;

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
    if ((long) rows * columns * depth >= NATIVE_WORK && NativeProduct.available()) {
      NativeProduct.multiply(a, fromA, b, fromB, transposed, c, rows, columns, depth);
    } else {
      product(KERNELS, a, fromA, b, fromB, transposed, c, rows, columns, depth);
    }
  }

  /** The product in Java: B is packed a panel at a time, and A passes over it four rows at once. */
  static void product(
      Kernels kernels,
      float[] a,
      int fromA,
      float[] b,
      int fromB,
      boolean transposed,
      float[] c,
      int rows,
      int columns,
      int depth) {
    Arrays.fill(c, 0, rows * columns, 0);
    float[] panel = new float[ORIGIN + Math.min(depth, PANEL_DEPTH) * WIDTH];
    float[] out = new float[ORIGIN + 4 * WIDTH];
    int down = transposed ? 1 : columns;
    int across = transposed ? depth : 1;
    for (int top = 0; top < depth; top += PANEL_DEPTH) {
      int height = Math.min(PANEL_DEPTH, depth - top);
      for (int left = 0; left < columns; left += WIDTH) {
        int width = Math.min(WIDTH, columns - left);
        pack(b, fromB + top * down + left * across, down, across, height, width, panel);
        for (int row = 0; row < rows; ) {
          // The last rows go one at a time, each as four copies of itself.
          int count = row + 4 <= rows ? 4 : 1;
          kernels.rowsTimesPanel(
              a, fromA + row * depth + top, count == 4 ? depth : 0, height, panel, out);
          for (int i = 0; i < count; i++, row++) {
            kernels.axpy(1, out, ORIGIN + i * WIDTH, c, row * columns + left, width);
          }
        }
      }
    }
  }

  /**
   * Interleaves {@code width} vectors, which begin {@code across} apart and whose {@code height}
   * numbers lie {@code down} apart, as a panel of {@link Kernels}.
   */
  public static void pack(
      float[] source, int from, int down, int across, int height, int width, float[] panel) {
    for (int top = 0; top < height; top += PANEL_DEPTH) {
      int bottom = Math.min(height, top + PANEL_DEPTH);
      for (int vector = 0; vector < width; vector++) {
        int start = from + vector * across;
        for (int i = top; i < bottom; i++) {
          panel[ORIGIN + i * WIDTH + vector] = source[start + i * down];
        }
      }
    }
  }
}
