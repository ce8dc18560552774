package gems.io.array;

import gems.io.fs.InputFile;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads blocks of arrays that lie plain in a file, front to back, through a small window. */
final class StridedReader implements Closeable {
  private static final int WINDOW = 1 << 16;

  /** A longer gap between runs is skipped, and not read. */
  private static final int GAP = 1 << 13;

  private final InputFile file;
  private final ByteBuffer window = ByteBuffer.allocate(WINDOW);
  private @Nullable InputStream in;
  private long first;
  private long end;

  StridedReader(InputFile file) {
    this.file = file;
  }

  /** The cells of a box in C order, from an array at {@code start} with steps in bytes. */
  double[] read(CellType type, long start, long[] strides, Box box) throws IOException {
    double[] values = new double[box.cells()];
    int rank = strides.length;
    long step = rank == 0 ? type.bytes() : strides[rank - 1];
    long span = (box.run() - 1) * step + type.bytes();
    boolean apart = rank > 1 && strides[rank - 2] - span > GAP;
    long origin = start + box.offset(strides);
    window.order(type.order());
    box.forEachRun(
        strides,
        box.strides(1),
        (source, target) -> {
          for (int i = 0; i < box.run(); i++) {
            long at = origin + source + i * step;
            if (at < first || at + type.bytes() > end) {
              long wanted = step > GAP ? type.bytes() : apart ? span - i * step : WINDOW;
              move(at, type.bytes(), (int) Math.min(wanted, WINDOW));
            }
            values[(int) target + i] = type.number(window, (int) (at - first));
          }
        });
    return values;
  }

  private void move(long at, int needed, int wanted) throws IOException {
    int kept = at >= first && at < end ? (int) (end - at) : 0;
    if (kept > 0) {
      System.arraycopy(window.array(), (int) (at - first), window.array(), 0, kept);
    }
    if (in == null || at < first) {
      close();
      in = file.open(at);
    } else if (kept == 0) {
      in.skipNBytes(at - end);
    }
    first = at;
    end = at + kept + in.readNBytes(window.array(), kept, wanted - kept);
    if (end - first < needed) {
      throw new EOFException("the data ends early");
    }
  }

  @Override
  public void close() throws IOException {
    if (in != null) {
      in.close();
    }
  }
}
