package gems.coding.local;

import gems.linalg.Kernels;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An orthogonal matching pursuit among the atoms within one region, in stages. A stage surveys the
 * correlations with the residual, through the support's rows of the Gram matrix, and then picks
 * from a {@link Shortlist} until it has made its quota, and no longer clearly beats the atoms left
 * off.
 *
 * <p>A deep level is surveyed only if it promised nearly enough the last time. So the many small
 * atoms cost nothing while large patterns remain.
 *
 * <p>The support may begin with atoms that a larger region has picked. The first of them are
 * frozen: they count in the residual, but their coefficients stay.
 */
final class RegionPursuit {
  /** A survey always goes so many levels down. Those below have most of the atoms. */
  private static final int NEAR = 2;

  /** They are surveyed if their last promise is this many times the best one now. */
  private static final float DEEP = 1.3f;

  /** What they must promise where smaller regions will take over. */
  private static final float DEFERRED = 3;

  /** A stage goes on while its best gain is this many times the best promise off its list. */
  private static final float LEAD = 1.3f;

  /** A large support makes a new stage dear, so each of its atoms lowers that, down to a limit. */
  private static final float LEAD_PER_ATOM = 0.01f;

  private static final float LEAST_LEAD = 0.85f;

  /** Until it has made its quota, this share of the least promise on its list is enough. */
  private static final float LAG = 0.15f;

  private final Scratch scratch;
  private final Home home;
  private final Factor factor;

  /** For each level, the largest gain that it promised when it was last surveyed. */
  private final float[] promises;

  /** For each level, how many of the frozen atoms its folded correlations have lost. */
  private final int[] folded;

  /** The members that are not frozen. */
  private final Bundles bundles = new Bundles();

  private final int frozen;
  private final int inherited;

  /** The coefficients of the inherited atoms, to which the factor's are added. */
  private final float[] base;

  private GramRow[] rows;
  private int size;

  /** The size at the last survey, whose weights know of those atoms. */
  private int weighed;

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
    promises = new float[scratch.gram.regions.levels()];
    folded = new int[promises.length];
    weighed = inherited;
    rows = new GramRow[inherited + 128];
  }

  int region() {
    return home.region;
  }

  /** How many atoms it has picked itself. */
  int picked() {
    return size - inherited;
  }

  int lastAtom() {
    return rows[size - 1].atom();
  }

  /** About what its next atom will gain; 0 if it has none. */
  float promise() {
    return promise;
  }

  /**
   * Runs a stage. It picks no atom that gains less than {@code least}.
   *
   * @param quota the picks that it should make, even if atoms off its list promise more
   * @param willFork whether smaller regions will take over, and can pick the small atoms cheaply
   */
  void stage(float least, int quota, boolean willFork, Progress progress) {
    Shortlist list = scratch.shortlist;
    int depth = survey(willFork);
    list.open(home.level, depth, factor.size() + Kernels.TILE);
    float others = scratch.survey.others();
    float beaten = Math.max(LEAST_LEAD, LEAD - LEAD_PER_ATOM * factor.size()) * others;
    float dry = LAG * scratch.survey.threshold();
    for (int bundle = 0; bundle < bundles.count(); bundle++) {
      list.locate(bundles.home(bundle));
      for (int i = 0; i < bundles.size(bundle); i++) {
        list.gather(rows[bundles.member(bundle, i)], bundles.member(bundle, i) - frozen);
      }
    }
    list.project(factor);
    list.choose(0);
    int before = size;
    boolean wanted = true;
    float score = list.score();
    while (wanted
        && score > 0
        && score >= least
        && (size == before || score >= (size - before < quota ? dry : beaten))) {
      wanted = pick(list, progress);
      score = list.score();
    }
    // A list that is of no use at all is only rounding, and so is all that promised less.
    promise = list.hasRetired() ? Math.max(score, Math.max(others, skipped(depth))) : score;
    list.close();
  }

  /** What the levels from {@code depth} on promise. */
  private float skipped(int depth) {
    float most = 0;
    for (int level = depth; level < promises.length; level++) {
      most = Math.max(most, Math.min(scratch.survey.best(), promises[level]));
    }
    return most;
  }

  /** Surveys the levels that may matter, and gives the first of the others. */
  private int survey(boolean willFork) {
    float[] coefficients = coefficients();
    int near = Math.min(promises.length, home.level + NEAR + 1);
    scratch.survey.begin();
    survey(coefficients, home.level, near);
    float best = scratch.survey.best();
    float bar = best > scratch.noise ? (willFork ? DEFERRED : DEEP) * best : 0;
    int depth = promises.length;
    while (depth > near && promises[depth - 1] < bar) {
      depth--;
    }
    if (depth > near) {
      survey(coefficients, near, depth);
    }
    weighed = size;
    return depth;
  }

  private void survey(float[] coefficients, int first, int end) {
    Survey survey = scratch.survey;
    for (int level = first; level < end; level++) {
      survey.load(home, level, folded[level] > 0);
      if (folded[level] < frozen) {
        Bundles unfolded = new Bundles();
        for (int i = folded[level]; i < frozen; i++) {
          unfolded.add(i, rows[i].home());
        }
        survey.subtract(home, level, level + 1, unfolded, rows, base, size);
        folded[level] = frozen;
        survey.keepFolded(home, level);
      }
    }
    survey.subtract(home, first, end, bundles, rows, coefficients, weighed);
    survey.recall();
    for (int level = first; level < end; level++) {
      promises[level] = survey.offer(home, level);
    }
  }

  private boolean pick(Shortlist list, Progress progress) {
    GramRow row = scratch.gram.row(list.atom(), home.level, scratch.panel);
    float[] weights = list.components(factor.newRow());
    float component = factor.add(weights, list.length(), list.correlation());
    append(row);
    list.retire();
    list.locate(row.home());
    list.gather(row, factor.size() - 1);
    list.project(factor);
    list.choose(component);
    return progress.picked(component * component);
  }

  private void append(GramRow row) {
    if (size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * size);
    }
    if (size >= frozen) {
      bundles.add(size, row.home());
    }
    rows[size++] = row;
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
        if (!scratch.gram.regions.meet(rows[i].home().region, region)) {
          order[adapting++] = i - frozen;
        } else if (rows[i].home().level < home.level) {
          members[count++] = i;
        }
      }
      int free = 0;
      for (int i = frozen; i < size; i++) {
        if (rows[i].home().level >= home.level
            && scratch.gram.regions.meet(rows[i].home().region, region)) {
          order[adapting + free++] = i - frozen;
          members[count++] = i;
        }
      }
      float[] start = new float[count];
      Factor part = factor.part(gram, Arrays.copyOf(order, adapting + free), adapting);
      RegionPursuit child = new RegionPursuit(scratch, scratch.gram.home(region), part, start);
      for (int i = 0; i < count; i++) {
        start[i] = coefficients[members[i]];
        child.append(rows[members[i]]);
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
      within[i - frozen] = rows[i].home().level >= home.level;
      count += within[i - frozen] ? 1 : 0;
    }
    float[] coefficients = Arrays.copyOfRange(coefficients(), frozen, size);
    return Math.min(most, count) == 0
        ? List.of()
        : Removal.cheapest(scratch, factor, coefficients, within, Math.min(most, count));
  }

  int atomOf(Removal removal) {
    return rows[frozen + removal.member()].atom();
  }

  /** The code of a pursuit that inherited nothing, after its first removals. */
  SparseVector code(List<Removal> removals) {
    float[] coefficients =
        removals.isEmpty() ? coefficients() : removals.get(removals.size() - 1).coefficients();
    // An atom's place is the count of those above it, which takes no branches. 0 marks the removed.
    int[] keys = new int[(size + Kernels.TILE - 1) & -Kernels.TILE];
    for (int i = 0; i < size; i++) {
      keys[i] = rows[i].atom() + 1;
    }
    removals.forEach(removal -> keys[removal.member()] = 0);
    int[] indices = new int[size - removals.size()];
    double[] values = new double[indices.length];
    for (int i = 0; i < size; i++) {
      if (keys[i] > 0) {
        int place = indices.length - 1 - scratch.kernels.countAbove(keys, keys.length, keys[i]);
        indices[place] = keys[i] - 1;
        values[place] = coefficients[i];
      }
    }
    return new SparseVector(indices, values);
  }
}
