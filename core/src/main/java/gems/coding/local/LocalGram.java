package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.Regions;
import gems.linalg.Kernels;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The inner products of local atoms with signals and with each other. A region's rows are made when
 * one of its atoms is first picked, and grow to the levels above when a pursuit there needs one.
 * Safe for several threads.
 */
final class LocalGram {
  /** Atoms whose products with a panel are made at once, and stay in the first-level cache. */
  private static final int STRIP = 128;

  final Kernels kernels;
  final LocalBasis basis;
  final Regions regions;
  final SparseColumns atoms;
  private final int[] atomHomes;
  private final AtomicReferenceArray<Home> homes;

  /** Read without a lock: a row is whole before it is stored, and its fields are final. */
  private final @Nullable GramRow[] rows;

  /** The numbers that rows may still grow by. After that, a longer row serves only one signal. */
  private final AtomicLong room;

  LocalGram(LocalBasis basis, SparseColumns atoms, Kernels kernels, long room) {
    this.basis = basis;
    this.atoms = atoms;
    this.kernels = kernels;
    regions = basis.regions();
    atomHomes = basis.homes();
    homes = new AtomicReferenceArray<>(regions.count());
    rows = new GramRow[atoms.columns()];
    this.room = new AtomicLong(room);
  }

  Home home(int region) {
    Home home = homes.get(region);
    if (home == null) {
      homes.compareAndSet(region, null, new Home(basis, regions, region));
      return homes.get(region);
    }
    return home;
  }

  /** Sets, for each analysed signal of a panel in turn, its inner product with every atom. */
  void correlate(float[] panel, int count, float[] correlations) {
    float[] strip = new float[ORIGIN + STRIP * WIDTH];
    for (int first = 0; first < atoms.columns(); first += STRIP) {
      int height = Math.min(STRIP, atoms.columns() - first);
      kernels.sparseTimesPanel(atoms, first, first + height, panel, strip);
      Panels.unpack(strip, height, count, correlations, first, atoms.columns());
    }
  }

  /** An atom's row, at least up to a level. Making one uses the panel. */
  GramRow row(int atom, int top, float[] panel) {
    GramRow row = rows[atom];
    return row != null && row.top() <= top ? row : made(atom, top, panel);
  }

  private GramRow made(int atom, int top, float[] panel) {
    Home home = home(atomHomes[atom]);
    synchronized (home) {
      if (rows[atom] == null) {
        makeRows(home, panel);
      }
      GramRow row = Objects.requireNonNull(rows[atom]);
      if (row.top() <= top) {
        return row;
      }
      int first = home.first(home.level);
      int end = home.end(home.level);
      long growth = (long) (end - first) * (home.rowLength(top) - row.products().length);
      if (room.addAndGet(-growth) < 0) {
        return grown(atom, atom + 1, top, panel)[0];
      }
      GramRow[] grown = grown(first, end, top, panel);
      System.arraycopy(grown, 0, rows, first, grown.length);
      return grown[atom - first];
    }
  }

  /**
   * Longer rows for some atoms of one home. Their products above are copied from the rows there.
   */
  private GramRow[] grown(int first, int end, int top, float[] panel) {
    GramRow some = Objects.requireNonNull(rows[first]);
    Home home = some.home();
    float[][] products = new float[end - first][];
    Arrays.setAll(
        products,
        i ->
            Arrays.copyOf(Objects.requireNonNull(rows[first + i]).products(), home.rowLength(top)));
    for (int level = top; level < some.top(); level++) {
      for (int other = home.first(level); other < home.end(level); other++) {
        GramRow above = row(other, level, panel);
        float[] theirs = above.products();
        int from = above.home().shift(home.level) + first;
        for (int i = 0, to = home.shift(level) + other; i < products.length; i++) {
          products[i][to] = theirs[from + i];
        }
      }
    }
    GramRow[] grown = new GramRow[products.length];
    Arrays.setAll(grown, i -> new GramRow(first + i, home, top, products[i]));
    return grown;
  }

  /** Works out a region's rows, up to its own level. */
  private void makeRows(Home home, float[] panel) {
    float[] strip = new float[ORIGIN + Math.min(STRIP, home.rowLength(home.level)) * WIDTH];
    for (int atom = home.first(home.level); atom < home.end(home.level); atom += WIDTH) {
      int lanes = Math.min(WIDTH, home.end(home.level) - atom);
      float[][] products = new float[lanes][home.rowLength(home.level)];
      basis.bases().expand(home.region, atoms, atom, lanes, panel);
      for (int level = home.level; level < regions.levels(); level++) {
        for (int first = home.first(level); first < home.end(level); first += STRIP) {
          int height = Math.min(STRIP, home.end(level) - first);
          kernels.sparseTimesPanel(atoms, first, first + height, panel, strip);
          for (int lane = 0; lane < lanes; lane++) {
            float[] row = products[lane];
            for (int i = 0, to = home.shift(level) + first; i < height; i++) {
              row[to + i] = strip[ORIGIN + i * WIDTH + lane];
            }
          }
        }
      }
      for (int lane = 0; lane < lanes; lane++) {
        rows[atom + lane] = new GramRow(atom + lane, home, home.level, products[lane]);
      }
    }
  }
}
