package gems.coding.local;

import gems.linalg.Kernels;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An orthogonal matching pursuit among the atoms within one region, in stages. A stage surveys the
 * correlations with the residual, through the support's rows of the Gram matrix, and then picks
 * from a {@link Shortlist} for as long as that clearly beats the atoms left off it.
 *
 * <p>A level is surveyed only if it promised nearly enough the last time. So the many small atoms
 * cost nothing while large patterns remain.
 *
 * <p>The support may begin with atoms that a larger region has picked. The first of them are
 * frozen: they count in the residual, but their coefficients stay.
 */
final class RegionPursuit {
  /** A level is surveyed if its last promise is this share of the best one now. */
  private static final float SURVEYED = 0.3f;

  /** That holds so many levels down. Those below have most atoms, and must promise more. */
  private static final int NEAR = 2;

  private static final float DEEP = 0.9f;

  /** What they must promise where smaller regions will take over. */
  private static final float DEFERRED = 3;

  /** A stage goes on while its best gain is this many times the best promise off its list. */
  private static final float LEAD = 1.3f;

  private final Scratch scratch;
  private final Home home;
  private final Factor factor;

  /** For each level, the largest gain that it promised when it was last surveyed. */
  private final float[] promises;

  /** For each level, how many of the frozen atoms its folded correlations have lost. */
  private final int[] folded;

  private final int frozen;
  private final int inherited;

  /** The coefficients of the inherited atoms, to which the factor's are added. */
  private final float[] base;

  private int[] atoms;
  private Home[] homes;
  private int size;
  private float promise;

  /** What a stage has done. */
  interface Progress {
    /** Notes a pick and the energy that it explains, and says whether to go on. */
    boolean picked(float gain);
  }

  /** A pursuit over the whole graph. */
  RegionPursuit(Scratch scratch) {
    this(scratch, scratch.gram.home(0), new Factor(scratch), new float[0]);
    Arrays.fill(promises, Float.POSITIVE_INFINITY);
    promise = Float.POSITIVE_INFINITY;
  }

  private RegionPursuit(Scratch scratch, Home home, Factor factor, float[] base) {
    this.scratch = scratch;
    this.home = home;
    this.factor = factor;
    this.base = base;
    inherited = base.length;
    frozen = inherited - factor.size();
    promises = new float[home.firsts.length];
    folded = new int[promises.length];
    atoms = new int[inherited + 128];
    homes = new Home[atoms.length];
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

  /** About what its next atom will gain; 0 if it has none. */
  float promise() {
    return promise;
  }

  /**
   * Runs a stage. It picks no atom that gains less than {@code least}.
   *
   * @param willFork whether smaller regions will take over, and can pick the small atoms cheaply
   */
  void stage(float least, boolean willFork, Progress progress) {
    Shortlist list = scratch.shortlist;
    float skipped = survey(list, willFork);
    float others = list.nominate(factor.size() + Kernels.TILE);
    for (int i = frozen; i < size; i++) {
      list.project(atoms[i], homes[i], factor.row(i - frozen), 0);
    }
    list.choose();
    int before = size;
    boolean wanted = true;
    float score = list.score();
    while (wanted && score > 0 && score >= least && (size == before || score >= LEAD * others)) {
      wanted = pick(list, progress);
      score = list.score();
    }
    // A list that is of no use at all is only rounding, and so is all that promised less.
    promise = list.hasRetired() ? Math.max(Math.max(score, others), skipped) : score;
    list.close();
  }

  /** Surveys the levels that may matter, and gives the best promise of the others. */
  private float survey(Shortlist list, boolean willFork) {
    float[] coefficients = coefficients();
    float best = 0;
    float skipped = 0;
    list.clear();
    for (int level = home.level; level < promises.length; level++) {
      int depth = level - home.level;
      float share = depth <= NEAR ? SURVEYED : willFork ? DEFERRED : DEEP;
      if (promises[level] < share * best && best > scratch.noise) {
        skipped = Math.max(skipped, Math.min(best, promises[level]));
        continue;
      }
      int first = home.firsts[level];
      int end = home.ends[level];
      int to = list.nextRun();
      fold(level);
      System.arraycopy(
          frozen > 0 ? scratch.folded : scratch.correlations,
          frozen > 0 ? first : scratch.from + first,
          list.surveyed,
          to,
          end - first);
      for (int i = frozen; i < size; i++) {
        homes[i].addRun(atoms[i], -coefficients[i], level, first, end, list.surveyed, to);
      }
      promises[level] = list.addRun(level, first, end - first);
      best = Math.max(best, promises[level]);
    }
    return skipped;
  }

  /** Takes the frozen atoms out of a level's correlations, once. */
  private void fold(int level) {
    if (folded[level] == frozen) {
      return;
    }
    int first = home.firsts[level];
    int end = home.ends[level];
    float[] spare = scratch.shortlist.surveyed;
    int to = scratch.shortlist.nextRun();
    System.arraycopy(
        folded[level] > 0 ? scratch.folded : scratch.correlations,
        folded[level] > 0 ? first : scratch.from + first,
        spare,
        to,
        end - first);
    for (; folded[level] < frozen; folded[level]++) {
      int member = folded[level];
      homes[member].addRun(atoms[member], -base[member], level, first, end, spare, to);
    }
    System.arraycopy(spare, to, scratch.folded, first, end - first);
  }

  private boolean pick(Shortlist list, Progress progress) {
    int atom = list.atom();
    Home own = scratch.gram.homeOf(atom).withRows(scratch.panel);
    float[] row = list.components();
    float outside =
        own.product(atom, own.level, atom)
            + scratch.shift
            - scratch.kernels.dot(row, 0, row, 0, row.length);
    list.retire();
    if (!(outside >= Shortlist.SHORTEST)) {
      list.choose();
      return true;
    }
    float component = factor.add(row, outside, list.correlation());
    append(atom, own);
    list.project(atom, own, row, component);
    return progress.picked(component * component);
  }

  private void append(int atom, Home own) {
    if (size == atoms.length) {
      atoms = Arrays.copyOf(atoms, 2 * size);
      homes = Arrays.copyOf(homes, 2 * size);
    }
    atoms[size] = atom;
    homes[size++] = own;
  }

  private float[] coefficients() {
    float[] coefficients = Arrays.copyOf(base, size);
    scratch.kernels.axpy(1, factor.solve(), 0, coefficients, frozen, factor.size());
    return coefficients;
  }

  /**
   * A pursuit for each region just within this one. Each may refit the atoms of this region that
   * meet it, and knows that those of its siblings will adapt. Atoms from further up are frozen.
   */
  List<RegionPursuit> fork() {
    float[] coefficients = coefficients();
    float[] gram = factor.gram();
    List<RegionPursuit> forks = new ArrayList<>();
    for (int region : scratch.gram.regions.children(home.region)) {
      int[] order = new int[factor.size()];
      int[] members = new int[size];
      int adapting = 0;
      int count = 0;
      for (int i = 0; i < size; i++) {
        if (!scratch.gram.regions.meet(homes[i].region, region)) {
          order[adapting++] = i - frozen;
        } else if (homes[i].level < home.level) {
          members[count++] = i;
        }
      }
      int free = 0;
      for (int i = frozen; i < size; i++) {
        if (homes[i].level >= home.level && scratch.gram.regions.meet(homes[i].region, region)) {
          order[adapting + free++] = i - frozen;
          members[count++] = i;
        }
      }
      float[] start = new float[count];
      Factor part = factor.part(gram, Arrays.copyOf(order, adapting + free), adapting);
      RegionPursuit child = new RegionPursuit(scratch, scratch.gram.home(region), part, start);
      for (int i = 0; i < count; i++) {
        start[i] = coefficients[members[i]];
        child.append(atoms[members[i]], homes[members[i]]);
      }
      System.arraycopy(promises, 0, child.promises, 0, promises.length);
      System.arraycopy(folded, 0, child.folded, 0, folded.length);
      child.promise = promise;
      forks.add(child);
    }
    return forks;
  }

  /** The cheapest removals in turn, at most so many, of the atoms that lie within the region. */
  List<Removal> removals(int most) {
    boolean[] within = new boolean[factor.size()];
    int count = 0;
    for (int i = frozen; i < size; i++) {
      within[i - frozen] = homes[i].level >= home.level;
      count += within[i - frozen] ? 1 : 0;
    }
    float[] coefficients = Arrays.copyOfRange(coefficients(), frozen, size);
    return Math.min(most, count) == 0
        ? List.of()
        : Removal.cheapest(scratch, factor, coefficients, within, Math.min(most, count));
  }

  int atomOf(Removal removal) {
    return atoms[frozen + removal.member()];
  }

  /** The code of a pursuit that inherited nothing, after its first removals. */
  SparseVector code(List<Removal> removals) {
    float[] coefficients =
        removals.isEmpty() ? coefficients() : removals.get(removals.size() - 1).coefficients();
    long[] sorted = new long[size];
    Arrays.setAll(sorted, i -> (long) atoms[i] << Integer.SIZE | i);
    removals.forEach(removal -> sorted[removal.member()] = Long.MAX_VALUE);
    Arrays.sort(sorted);
    int[] indices = new int[size - removals.size()];
    double[] values = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = atoms[(int) sorted[i]];
      values[i] = coefficients[(int) sorted[i]];
    }
    return new SparseVector(indices, values);
  }
}
