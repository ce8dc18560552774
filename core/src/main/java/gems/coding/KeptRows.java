package gems.coding;

import static gems.linalg.Kernels.ORIGIN;

import gems.coding.Products.Row;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Consumer;

/**
 * Rows of a Gram matrix that threads share, as many as fit a budget, first come first kept. They
 * fill large slabs, which the garbage collector does not copy.
 */
final class KeptRows {
  /** Rows are kept only if one in this many fits: fewer would seldom be read again. */
  private static final int KEPT_SHARE = 4;

  /** Just under 16 MB, so that a slab with its header fills whole regions of the heap. */
  private static final int SLAB = (1 << 22) - 64;

  /**
   * Each row's place in the slabs, counted from 1. A table of objects would cost a cache miss more.
   */
  private final AtomicIntegerArray places;

  private final float[][] slabs;
  private final int length;
  private final int perSlab;
  private final GramBudget.Account account;
  private final int most;
  private volatile int taken;

  /**
   * A store for {@code count} rows of {@code length} floats.
   *
   * @param budget the most bytes that the account could ever draw
   */
  KeptRows(int count, int length, long budget, GramBudget.Account account) {
    this.length = length;
    this.account = account;
    places = new AtomicIntegerArray(count);
    long fitting = budget / ((long) Float.BYTES * length);
    most = fitting * KEPT_SHARE < count ? 0 : (int) Math.min(fitting, count);
    perSlab = Math.max(1, (SLAB - ORIGIN) / length);
    slabs = new float[most / perSlab + 1][];
  }

  /** The kept row, or else one that {@code compute} fills: in a kept place, or in {@code spare}. */
  Row get(int atom, float[] spare, int from, Consumer<Row> compute) {
    int place = places.get(atom);
    if (place == 0) {
      place = taken < most && (taken % perSlab > 0 || !account.isRefused()) ? take() : 0;
      if (place == 0) {
        Row row = new Row(spare, from);
        compute.accept(row);
        return row;
      }
      compute.accept(at(place));
      places.set(atom, place);
    }
    return at(place);
  }

  private Row at(int place) {
    return new Row(slabs[(place - 1) / perSlab], ORIGIN + (place - 1) % perSlab * length);
  }

  /** A free place, or 0 if there is none. */
  private synchronized int take() {
    int place = taken;
    if (place == most) {
      return 0;
    }
    if (place % perSlab == 0) {
      int floats = Math.min(perSlab, most - place) * length;
      if (!account.tryTake((long) Float.BYTES * floats)) {
        return 0;
      }
      slabs[place / perSlab] = new float[ORIGIN + floats];
    }
    taken = place + 1;
    return place + 1;
  }

  /** Drops every row. No other thread may be using the store. */
  void forget() {
    for (int atom = 0; atom < places.length(); atom++) {
      places.setPlain(atom, 0);
    }
    Arrays.fill(slabs, null);
    taken = 0;
  }
}
