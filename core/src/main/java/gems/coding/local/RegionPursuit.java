package gems.coding.local;

import static gems.coding.local.LocalGram.wholeLines;
import static gems.linalg.Kernels.WIDTH;
import static gems.linalg.PanelKernels.SHORTEST;

import gems.coding.local.LocalGram.Home;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An orthogonal matching pursuit, plain or order-recursive, among the atoms within one region.
 *
 * <p>A step is exact for the {@link Candidates}, and costs their products with the support, most of
 * which are zero and skipped. Other groups of atoms are only surveyed now and then: a level is
 * surveyed again once the best score has fallen near its largest squared correlation, and the
 * groups that come close join the candidates.
 *
 * <p>The support may begin with atoms that a larger region has picked. The first of them are
 * frozen: they count in the residual, but their coefficients stay.
 */
final class RegionPursuit {
  /** An atom's score may be this many times its squared correlation as last surveyed. */
  private static final float MARGIN = Float.parseFloat(System.getProperty("margin", "2.5"));

  /** Groups within this further factor join too, so that the next survey is some way off. */
  private static final float FORESIGHT = Float.parseFloat(System.getProperty("foresight", "1.5"));

  private static final int KEEP = Integer.getInteger("keep", 0);

  private final Scratch scratch;
  private final Home home;
  private final boolean recursive;
  private final boolean exact;
  private final Candidates candidates;
  private final InverseFactor factor;

  /** For each level, the largest squared correlation outside the candidates; −1 if none is. */
  private final float[] bounds;

  private final int[] atoms;
  private final Home[] homes;
  private final float[] coefficients;
  private final int frozen;
  private final int inherited;
  private int size;

  /** The residual's component along the last direction, until the candidates have moved on. */
  private float pending;

  /**
   * A pursuit over the whole graph.
   *
   * @param exact whether every atom is a candidate from the start
   * @param room the most atoms that it will pick
   */
  RegionPursuit(Scratch scratch, boolean recursive, boolean exact, int room) {
    this(scratch, scratch.gram.home(0), recursive, exact, 0, 0, room);
    survey();
  }

  private RegionPursuit(
      Scratch scratch,
      Home home,
      boolean recursive,
      boolean exact,
      int frozen,
      int free,
      int room) {
    this.scratch = scratch;
    this.home = home;
    this.recursive = recursive;
    this.exact = exact;
    this.frozen = frozen;
    inherited = frozen + free;
    candidates = new Candidates(scratch);
    factor = new InverseFactor(scratch, free + room);
    bounds = new float[home.firsts.length];
    Arrays.fill(bounds, Float.POSITIVE_INFINITY);
    atoms = new int[inherited + room];
    homes = new Home[atoms.length];
    coefficients = new float[atoms.length];
  }

  int region() {
    return home.region;
  }

  /** How many atoms it has picked itself. */
  int picked() {
    return size - inherited;
  }

  int lastAtom() {
    return atoms[size - 1];
  }

  /** The score of its next atom; 0 if it has none. */
  float score() {
    return candidates.score();
  }

  /**
   * Picks the best atom. {@link #advance} must follow before the next one.
   *
   * @return the energy that it explains; 0 if it lies in the span and was passed over
   */
  float pick() {
    int atom = candidates.atom();
    Home own = scratch.gram.homeOf(atom).withRows(scratch.panel);
    float outside =
        own.product(atom, own.level, atom) + scratch.shift - candidates.projectOn(factor);
    if (!(outside >= SHORTEST)) {
      candidates.reject();
      survey();
      return 0;
    }
    float inverseLength = (float) (1 / Math.sqrt(outside));
    pending = candidates.correlation() * inverseLength;
    factor.add(inverseLength);
    append(atom, own, 0);
    scratch.gram.kernels.axpy(pending, scratch.direction, 0, coefficients, frozen, factor.size());
    return pending * pending;
  }

  /** Finds the next atom. No other pursuit may have run since {@link #pick}. */
  void advance() {
    candidates.advance(factor.size() - 1, lastAtom(), homes[size - 1], pending, recursive ? 1 : 0);
    survey();
  }

  private void append(int atom, Home own, float coefficient) {
    atoms[size] = atom;
    homes[size] = own;
    coefficients[size++] = coefficient;
  }

  private void survey() {
    for (int level = home.level; level < bounds.length; level++) {
      // Before giving up, it looks at everything: a bound may be out of date.
      if (bounds[level] >= 0 && MARGIN * bounds[level] >= score()) {
        survey(level);
      }
    }
  }

  private void survey(int level) {
    int first = home.firsts[level] & -WIDTH;
    int end = wholeLines(home.ends[level]);
    float[] run = scratch.run;
    System.arraycopy(scratch.correlations, scratch.from + first, run, 0, end - first);
    for (int i = 0; i < size; i++) {
      homes[i].addRun(atoms[i], -coefficients[i], level, first, end, run, 0);
    }
    Arrays.fill(run, 0, home.firsts[level] - first, 0);
    Arrays.fill(run, home.ends[level] - first, end - first, 0);
    int groups = (end - first) / WIDTH;
    float[] tops = scratch.tops;
    scratch.kernels.largest(run, 0, groups, tops);
    candidates.strikeOut(level, first, tops);
    float best = score();
    for (int group = 0; group < groups; group++) {
      tops[group] *= Math.abs(tops[group]);
      best = Math.max(best, tops[group] / (1 + scratch.shift));
    }
    float bar = exact ? 0 : Math.max(scratch.noise, best / (MARGIN * FORESIGHT));
    bounds[level] = -1;
    boolean joined = false;
    for (int group = 0; group < groups; group++) {
      if (tops[group] >= bar) {
        follow(level, first + group * WIDTH, group * WIDTH);
        joined = true;
      } else {
        bounds[level] = Math.max(bounds[level], tops[group]);
      }
    }
    if (joined) {
      candidates.choose();
    }
  }

  private void follow(int level, int slot, int inRun) {
    int group = candidates.add(level, slot, home, scratch.run, inRun);
    for (int i = frozen; i < size; i++) {
      candidates.introduce(group, i - frozen, atoms[i], homes[i]);
    }
    if (recursive) {
      candidates.shorten(group, factor);
    }
  }

  /** Ends this pursuit, and hands its work to one for each of some regions within it. */
  List<RegionPursuit> fork(int[] children, int room) {
    candidates.release();
    List<RegionPursuit> forks = new ArrayList<>();
    for (int child : children) {
      forks.add(child(scratch.gram.home(child), room));
    }
    factor.release();
    return forks;
  }

  private RegionPursuit child(Home part, int room) {
    // The atoms that meet the child: first those that stay free, then those to freeze.
    int[] chosen = new int[size];
    int count = 0;
    for (int i = frozen; i < size; i++) {
      if (homes[i].level >= home.level - KEEP && meets(i, part)) {
        chosen[count++] = i - frozen;
      }
    }
    int free = count;
    for (int i = frozen; i < size; i++) {
      if (homes[i].level < home.level - KEEP) {
        chosen[count++] = i - frozen;
      }
    }
    RegionPursuit child =
        new RegionPursuit(scratch, part, recursive, exact, frozen + count - free, free, room);
    for (int i = 0; i < frozen; i++) {
      child.append(atoms[i], homes[i], coefficients[i]);
    }
    for (int i = 0; i < count; i++) {
      int member = frozen + chosen[(free + i) % count];
      child.append(atoms[member], homes[member], coefficients[member]);
    }
    child.factor.inherit(factor, chosen, count, free);
    for (int level = part.level; level < bounds.length; level++) {
      if (!candidates.has(level)) {
        child.bounds[level] = bounds[level];
      }
    }
    child.survey();
    return child;
  }

  private boolean meets(int member, Home part) {
    return scratch.gram.regions.meet(homes[member].region, part.region);
  }

  /** The code of a pursuit that inherited nothing. */
  SparseVector code() {
    long[] sorted = new long[size];
    Arrays.setAll(sorted, i -> (long) atoms[i] << Integer.SIZE | i);
    Arrays.sort(sorted);
    int[] indices = new int[size];
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      indices[i] = atoms[(int) sorted[i]];
      values[i] = coefficients[(int) sorted[i]];
    }
    return new SparseVector(indices, values);
  }
}
