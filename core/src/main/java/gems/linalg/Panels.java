package gems.linalg;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

/**
 * Moves vectors into and out of the interleaved panels of {@link Kernels}.
 *
 * <p>Eight vectors move at a time. Their cache misses then overlap, and each line of the panel is
 * visited twice, not 16 times.
 */
public final class Panels {
  /** Rows of a panel that stay in the first-level cache: 16 kB. */
  static final int DEPTH = 128;

  private static final int GROUP = 8;

  private Panels() {}

  /** Copies vectors that are interleaved already, in rows that begin {@code down} apart. */
  public static void copy(
      float[] source, int from, int down, int height, int width, float[] panel) {
    for (int i = 0; i < height; i++) {
      System.arraycopy(source, from + i * down, panel, ORIGIN + i * WIDTH, width);
    }
  }

  /**
   * Interleaves {@code width} vectors of {@code height} numbers, which begin {@code across} apart.
   */
  public static void pack(
      float[] source, int from, int across, int height, int width, float[] panel) {
    for (int top = 0; top < height; top += DEPTH) {
      int bottom = Math.min(height, top + DEPTH);
      int vector = 0;
      for (; vector + GROUP <= width; vector += GROUP) {
        packGroup(source, from + vector * across, across, top, bottom, panel, ORIGIN + vector);
      }
      for (; vector < width; vector++) {
        int start = from + vector * across;
        for (int i = top; i < bottom; i++) {
          panel[ORIGIN + i * WIDTH + vector] = source[start + i];
        }
      }
    }
  }

  private static void packGroup(
      float[] source, int from, int across, int top, int bottom, float[] panel, int to) {
    for (int i = top; i < bottom; i++) {
      int at = to + i * WIDTH;
      panel[at] = source[from + i];
      panel[at + 1] = source[from + across + i];
      panel[at + 2] = source[from + 2 * across + i];
      panel[at + 3] = source[from + 3 * across + i];
      panel[at + 4] = source[from + 4 * across + i];
      panel[at + 5] = source[from + 5 * across + i];
      panel[at + 6] = source[from + 6 * across + i];
      panel[at + 7] = source[from + 7 * across + i];
    }
  }

  /** Copies the first {@code width} vectors of a short panel to places {@code across} apart. */
  public static void unpack(float[] panel, int height, int width, float[] out, int to, int across) {
    int vector = 0;
    for (; vector + GROUP <= width; vector += GROUP) {
      unpackGroup(panel, ORIGIN + vector, height, out, to + vector * across, across);
    }
    for (; vector < width; vector++) {
      for (int i = 0; i < height; i++) {
        out[to + vector * across + i] = panel[ORIGIN + i * WIDTH + vector];
      }
    }
  }

  private static void unpackGroup(
      float[] panel, int from, int height, float[] out, int to, int across) {
    for (int i = 0; i < height; i++) {
      int at = from + i * WIDTH;
      out[to + i] = panel[at];
      out[to + across + i] = panel[at + 1];
      out[to + 2 * across + i] = panel[at + 2];
      out[to + 3 * across + i] = panel[at + 3];
      out[to + 4 * across + i] = panel[at + 4];
      out[to + 5 * across + i] = panel[at + 5];
      out[to + 6 * across + i] = panel[at + 6];
      out[to + 7 * across + i] = panel[at + 7];
    }
  }
}
