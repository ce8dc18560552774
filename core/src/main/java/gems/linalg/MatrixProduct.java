package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import java.util.Arrays;

/** The operands of {@link Dense#product}, and that product in Java. */
record MatrixProduct(
    float[] a,
    int fromA,
    float[] b,
    int fromB,
    boolean transposed,
    int rows,
    int columns,
    int depth) {
  /** B is packed a panel at a time, and A passes over it four rows at once. */
  void into(float[] c, Kernels kernels) {
    Arrays.fill(c, 0, rows * columns, 0);
    float[] panel = new float[ORIGIN + Math.min(depth, Panels.DEPTH) * WIDTH];
    float[] out = new float[ORIGIN + 4 * WIDTH];

    for (int top = 0; top < depth; top += Panels.DEPTH) {
      int height = Math.min(Panels.DEPTH, depth - top);
      for (int left = 0; left < columns; left += WIDTH) {
        int width = Math.min(WIDTH, columns - left);
        if (transposed) {
          Panels.pack(b, fromB + left * depth + top, depth, height, width, panel);
        } else {
          Panels.copy(b, fromB + top * columns + left, columns, height, width, panel);
        }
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
}
