package gems.coding;

import static gems.linalg.Kernels.ORIGIN;

import gems.coding.Products.Row;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Rows of a Gram matrix that threads share, as many as fit a budget, first come first kept. They
 * fill large slabs, which the garbage collector does not copy.
 */
final class KeptRows {
  /** Rows are kept only if one in this many fits: fewer would seldom be read again. */
  private static final int KEPT_SHARE = 4;

  /** Just under 16 MB, so that a slab with its header fills whole regions of the heap. */
  private static final int SLAB = (1 << 22) - 64;

  private final AtomicReferenceArray<Row> rows;
  private final int length;
  private final long bytes;
  private volatile int room;
  private float[] slab = new float[0];
  private int slabUsed;

  /** A store for {@code count} rows of {@code length} floats, in at most {@code budget} bytes. */
  KeptRows(int count, int length, long budget) {
    this.length = length;
    rows = new AtomicReferenceArray<>(count);
    long fitting = budget / ((long) Float.BYTES * length);
    room = fitting * KEPT_SHARE < count ? 0 : (int) Math.min(fitting, count);
    bytes = (long) Float.BYTES * length * room;
  }

  /** The most that this store will take. */
  long bytes() {
    return bytes;
  }

  @Nullable Row get(int atom) {
    return rows.get(atom);
  }

  /** A place for a row, or null if there is no room left. */
  @Nullable Row reserve() {
    return room > 0 ? take() : null;
  }

  /** Shows a reserved place, now filled, to all threads. */
  void keep(int atom, Row row) {
    rows.set(atom, row);
  }

  private synchronized @Nullable Row take() {
    if (room == 0) {
      return null;
    }
    if (slabUsed + length > slab.length) {
      slab =
          new float[(int) Math.min(Math.max(SLAB, ORIGIN + length), ORIGIN + (long) room * length)];
      slabUsed = ORIGIN;
    }
    room--;
    slabUsed += length;
    return new Row(slab, slabUsed - length);
  }
}
