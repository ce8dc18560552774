package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.RegionBases;
import gems.basis.Regions;
import gems.linalg.Kernels;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The inner products of local atoms with signals and with each other. Safe for several threads.
 *
 * <p>Each level's atoms are cut into groups of {@code WIDTH}, and an atom's slot is its group times
 * {@code WIDTH} plus its lane. Two atoms meet only if one's home holds the other's, so an atom
 * meets one run of groups on each level, and its row of the Gram matrix is those runs, end to end.
 * A row leaves out the levels far above its own, whose atoms have those products in their rows. A
 * region's rows are made when one of its atoms is first picked.
 */
final class LocalGram {
  /** Atoms whose products with a panel are made at once, and stay in the first-level cache. */
  private static final int STRIP = 128;

  /** How many levels above its own a row holds. */
  private static final int MIRRORED = 3;

  private static final float[][] UNMADE = {};

  final Kernels kernels;
  final RegionBases bases;
  final Regions regions;
  final SparseColumns atoms;
  private final int[] atomHomes;
  private final LocalBasis basis;

  /** What each level adds to an atom's number to give its slot. */
  private final int[] shifts;

  private final int slots;
  private final AtomicReferenceArray<Home> homes;

  /** A region, the slots that meet it, and its atoms' rows. */
  final class Home {
    final int region;
    final int level;
    final int firstAtom;

    /** For each level: the first slot that meets the region, and the one after the last. */
    final int[] firsts = new int[shifts.length];

    final int[] ends = new int[shifts.length];

    /** What each level adds to a slot to give its place in a row. */
    private final int[] places = new int[shifts.length];

    private final int length;
    private volatile float[][] rows = UNMADE;

    private Home(int region) {
      this.region = region;
      level = regions.level(region);
      firstAtom = basis.firstAtom(region);
      int end = 0;
      for (int other = 0; other < shifts.length; other++) {
        firsts[other] = basis.firstAtom(regions.firstMeeting(region, other)) + shifts[other];
        ends[other] = basis.firstAtom(regions.endMeeting(region, other)) + shifts[other];
        if (firsts[other] == ends[other]) {
          firsts[other] = 0;
          ends[other] = 0;
        } else if (holds(other)) {
          places[other] = end - (firsts[other] & -WIDTH);
          end = places[other] + wholeLines(ends[other]);
        }
      }
      length = end;
    }

    private boolean holds(int other) {
      return other >= level - MIRRORED;
    }

    /** Whether it meets an atom of the group that begins at a slot. */
    boolean meets(int other, int slot) {
      return slot < ends[other] && slot + WIDTH > firsts[other];
    }

    /** Makes its rows and those above it, unless they exist. That uses the panel. */
    Home withRows(float[] panel) {
      if (rows == UNMADE) {
        synchronized (this) {
          if (rows == UNMADE) {
            rows = makeRows(this, panel);
          }
        }
      }
      return this;
    }

    /** The product of one of its atoms with an atom of a region that holds it. */
    float productWithLarger(int atom, Home larger, int other) {
      return holds(larger.level)
          ? product(atom, larger.level, other)
          : larger.product(other, level, atom);
    }

    /** The product of one of its atoms with another that its row holds. */
    float product(int atom, int otherLevel, int other) {
      return rows[atom - firstAtom][places[otherLevel] + other + shifts[otherLevel]];
    }

    /** Copies the products of one of its atoms with a group that it meets. */
    void copyLine(int atom, int other, int slot, float[] out, int to) {
      if (holds(other)) {
        System.arraycopy(rows[atom - firstAtom], places[other] + slot, out, to, WIDTH);
        return;
      }
      for (int at = slot; at < slot + WIDTH; at++) {
        boolean inside = at >= firsts[other] && at < ends[other];
        out[to + at - slot] = inside ? fromAbove(atom, other, at) : 0;
      }
    }

    /** Adds a multiple of an atom's products with the slots of a level in a run of whole groups. */
    void addRun(int atom, float factor, int other, int first, int end, float[] out, int to) {
      if (holds(other)) {
        int from = Math.max(first, firsts[other] & -WIDTH);
        int count = Math.min(end, wholeLines(ends[other])) - from;
        if (count > 0) {
          kernels.axpy(
              factor, rows[atom - firstAtom], places[other] + from, out, to + from - first, count);
        }
        return;
      }
      for (int at = Math.max(first, firsts[other]); at < Math.min(end, ends[other]); at++) {
        out[to + at - first] += factor * fromAbove(atom, other, at);
      }
    }

    private float fromAbove(int atom, int other, int slot) {
      int above = slot - shifts[other];
      return homeOf(above).product(above, level, atom);
    }
  }

  LocalGram(LocalBasis basis, SparseColumns atoms, Kernels kernels) {
    this.basis = basis;
    this.atoms = atoms;
    this.kernels = kernels;
    bases = basis.bases();
    regions = bases.regions();
    atomHomes = basis.homes();
    shifts = new int[regions.levels()];
    int slot = 0;
    for (int level = 0; level < shifts.length; level++) {
      shifts[level] = slot - basis.firstAtom(regions.first(level));
      slot = wholeLines(basis.firstAtom(regions.first(level + 1)) + shifts[level]);
    }
    slots = slot;
    homes = new AtomicReferenceArray<>(regions.count());
  }

  /** Rounds up to a multiple of {@code WIDTH}. */
  static int wholeLines(int count) {
    return (count + WIDTH - 1) & -WIDTH;
  }

  /** The number of slots, used or not. */
  int slots() {
    return slots;
  }

  int slot(int atom) {
    return atom + shifts[regions.level(atomHomes[atom])];
  }

  int atom(int slot, int level) {
    return slot - shifts[level];
  }

  Home home(int region) {
    if (homes.get(region) == null) {
      homes.compareAndSet(region, null, new Home(region));
    }
    return homes.get(region);
  }

  Home homeOf(int atom) {
    return home(atomHomes[atom]);
  }

  /** Sets, for each analysed signal of a panel in turn, its inner product for every slot. */
  void correlate(float[] panel, int count, float[] correlations) {
    float[] strip = new float[ORIGIN + STRIP * WIDTH];
    Home all = home(0);
    for (int level = 0; level < shifts.length; level++) {
      for (int slot = all.firsts[level]; slot < all.ends[level]; slot += STRIP) {
        int height = Math.min(STRIP, all.ends[level] - slot);
        kernels.sparseTimesPanel(
            atoms, atom(slot, level), atom(slot + height, level), panel, strip);
        Panels.unpack(strip, height, count, correlations, slot, slots);
      }
    }
  }

  private float[][] makeRows(Home home, float[] panel) {
    float[][] rows = new float[basis.atomsOf(home.region)][home.length];
    for (int region = regions.parent(home.region); region >= 0; region = regions.parent(region)) {
      Home above = home(region).withRows(panel);
      int to = home.places[above.level] + home.firsts[above.level];
      for (int other = 0; home.holds(above.level) && other < above.rows.length; other++) {
        for (int own = 0; own < rows.length; own++) {
          rows[own][to + other] =
              above.product(above.firstAtom + other, home.level, home.firstAtom + own);
        }
      }
    }
    float[] strip = new float[ORIGIN + Math.min(STRIP, home.length) * WIDTH];
    for (int done = 0; done < rows.length; done += WIDTH) {
      int lanes = Math.min(WIDTH, rows.length - done);
      bases.expand(home.region, atoms, home.firstAtom + done, lanes, panel);
      for (int level = home.level; level < shifts.length; level++) {
        for (int slot = home.firsts[level]; slot < home.ends[level]; slot += STRIP) {
          int height = Math.min(STRIP, home.ends[level] - slot);
          kernels.sparseTimesPanel(
              atoms, atom(slot, level), atom(slot + height, level), panel, strip);
          for (int lane = 0; lane < lanes; lane++) {
            float[] row = rows[done + lane];
            for (int i = 0, to = home.places[level] + slot; i < height; i++) {
              row[to + i] = strip[ORIGIN + i * WIDTH + lane];
            }
          }
        }
      }
    }
    return rows;
  }
}
