package gems.coding;

import static gems.linalg.Kernels.ORIGIN;

import gems.coding.Products.Row;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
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
  private final AtomicLong budget;
  private volatile int room;
  private float[] slab = new float[0];
  private int slabUsed;

  /**
   * A store for {@code count} rows of {@code length} floats.
   *
   * @param budget the bytes left, which other stores may draw on too
   */
  KeptRows(int count, int length, AtomicLong budget) {
    this.length = length;
    this.budget = budget;
    rows = new AtomicReferenceArray<>(count);
    long fitting = budget.get() / ((long) Float.BYTES * length);
    room = fitting * KEPT_SHARE < count ? 0 : (int) Math.min(fitting, count);
  }

  /** The kept row, or else one that {@code compute} fills: in a kept place, or in {@code spare}. */
  Row get(int atom, float[] spare, int from, Consumer<Row> compute) {
    Row row = rows.get(atom);
    if (row != null) {
      return row;
    }
    Row place = room > 0 ? take() : null;
    row = place == null ? new Row(spare, from) : place;
    compute.accept(row);
    if (place != null) {
      rows.set(atom, place);
    }
    return row;
  }

  private synchronized @Nullable Row take() {
    if (room == 0 || budget.addAndGet(-(long) Float.BYTES * length) < 0) {
      room = 0;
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
