package gems.train;

import static gems.settings.LearningSettings.ALPHA;
import static gems.settings.LearningSettings.ATOMS;
import static gems.settings.LearningSettings.ATOM_SPARSITY;
import static gems.settings.LearningSettings.BASIS;
import static gems.settings.LearningSettings.BATCH;
import static gems.settings.LearningSettings.BETA;
import static gems.settings.LearningSettings.HOLDOUT;
import static gems.settings.LearningSettings.LOCAL;
import static gems.settings.LearningSettings.RANK;
import static gems.settings.LearningSettings.RELEARN_GRAPH_EVERY;
import static gems.settings.LearningSettings.RELEARN_GUARD;
import static gems.settings.LearningSettings.RELEARN_MANIFOLD;
import static gems.settings.LearningSettings.SPARSITY;
import static gems.settings.LearningSettings.TREE;
import static gems.settings.LearningSettings.VARIATIONS;

import gems.data.BadInputException;
import gems.learn.polynomial.PolynomialUpdate;
import gems.regularise.ExactUpdate;
import gems.settings.LearningMethod;
import gems.settings.PaperSettings;
import gems.settings.Settings;

/** Fills in the settings that depend on the data, and refuses those that cannot work. */
public final class Defaults {
  /** On a large graph a signal has far more than P large coefficients, and seeds several atoms. */
  private static final int NODES_PER_SEED = 4096;

  private static final int NODES_PER_LOCAL_ATOM = 32;
  private static final int AMPLE_SIGNALS_PER_ATOM = 12;
  private static final int USUAL_VARIATIONS = 3;
  private static final long MOST_VARIED_CELLS = 1 << 23;
  private static final long MOST_DENSE_CELLS = 1 << 26;
  private static final long MOST_SPARSE_ENTRIES = 1 << 28;

  private Defaults() {}

  /** Refuses what is wrong whatever the number of signals. Cheap: call it before any work. */
  public static void check(Settings given, int size) {
    LearningMethod method = given.method();
    if (given.getOr(ATOM_SPARSITY, 1) > size) {
      throw BadInputException.of(
          "{atom-sparsity} %d is more than the %d nodes.", given.get(ATOM_SPARSITY), size);
    }
    if (given.has(ATOMS) && given.getOr(SPARSITY, 1) > given.get(ATOMS)) {
      throw BadInputException.of(
          "{sparsity} %d is more than the %d atoms.", given.get(SPARSITY), given.get(ATOMS));
    }
    if (!method.isRegularised() && (given.get(ALPHA) > 0 || given.get(BETA) > 0)) {
      throw BadInputException.of(
          "{method} %s has no regularisers; {alpha} and {beta} need {method} %s.",
          method, LearningMethod.those(LearningMethod::isRegularised));
    }
    if (!method.relearns() && given.get(RELEARN_GRAPH_EVERY) > 0) {
      throw BadInputException.of(
          "{method} %s cannot re-learn the graph; use %s.",
          method, LearningMethod.those(LearningMethod::relearns));
    }
    if (given.get(RELEARN_GRAPH_EVERY) > 0
        && given.get(RELEARN_GUARD)
        && given.getOr(HOLDOUT, 1.0) == 0) {
      throw BadInputException.of(
          "A re-learned graph is judged on held-out signals: raise {holdout} above 0, or use {no-relearn-guard}.");
    }
    if (given.get(RELEARN_MANIFOLD)
        && (given.get(RELEARN_GRAPH_EVERY) == 0 || method.applyTo(given, size).get(BETA) == 0)) {
      throw BadInputException.of(
          "{relearn-manifold} needs {relearn-graph-every} and {beta} above 0.");
    }
    if (given.get(BATCH) > 0 && (given.get(BETA) > 0 || method.tiesSignals())) {
      throw BadInputException.of(
          "{batch} cannot go with {beta} or {method} dgrdl, which tie all signals together.");
    }
    if (given.getOr(VARIATIONS, 0) > 0 && !allowsVariations(given)) {
      throw BadInputException.of(
          "{variations} cannot go with {beta}, {batch}, {update} exact or {method} dgrdl.");
    }
    if (given.isLocal() && !allowsLocal(given, size)) {
      throw BadInputException.of(
          "{local} needs {method} %s, {basis} learned and {update} sweep. Use those, or {no-local}.",
          LearningMethod.those(LearningMethod::hasSparseAtoms));
    }
    if (method == LearningMethod.POLYNOMIAL) {
      PolynomialUpdate.atoms(size, given);
    }
    if (given.has(ATOMS)) {
      checkSize(given, size, given.get(ATOMS));
    }
  }

  /** Whether the atoms will be local: as asked, or else wherever they can be. */
  private static boolean isLocal(Settings given, int size) {
    return given.getOr(LOCAL, allowsLocal(given, size));
  }

  static boolean allowsLocal(Settings given, int size) {
    return given.method().hasSparseAtoms()
        && given.method().applyTo(given, size).is(BASIS, "learned")
        && given.is(PaperSettings.UPDATE, "sweep");
  }

  /** The most atoms that so many signals can start. Local atoms need only a few signals. */
  public static long mostAtoms(Settings settings, int size, long count) {
    return isLocal(settings, size) ? Integer.MAX_VALUE : count * Math.max(1, size / NODES_PER_SEED);
  }

  /** Refuses more atoms than the signals can start. */
  public static void checkAtoms(Settings given, int size, long count) {
    if (given.method().startsFromSignals()
        && given.getOr(ATOMS, 1) > mostAtoms(given, size, count)) {
      throw BadInputException.of(
          "{atoms} %d is more than %d signals can support; use at most %d.",
          given.get(ATOMS), count, mostAtoms(given, size, count));
    }
  }

  /** The given settings with a value for each of K, T, P, the basis, its rank and the tree. */
  public static Settings resolve(Settings given, DataShape data) {
    int size = data.size();
    long count = data.count();
    check(given, size);
    if (given.is(TREE, "map") && !data.hasMap()) {
      throw BadInputException.of(
          "{tree} map needs coordinates from {nodes}, or a graph from {edges}.");
    }
    Settings settings = given.method().applyTo(given, size);
    if (given.method() == LearningMethod.POLYNOMIAL) {
      settings = settings.with(ATOMS, PolynomialUpdate.atoms(size, given));
    }
    boolean local = isLocal(given, size);
    settings =
        settings
            .with(LOCAL, local)
            .withDefault(ATOMS, (int) Math.min(2L * size, local ? Integer.MAX_VALUE : count));
    int atoms = settings.get(ATOMS);
    int sparsity =
        (int)
            Math.max(
                7,
                local
                    ? size / NODES_PER_LOCAL_ATOM
                    : Math.min(25, Math.round(7 * Math.pow(size / 746.0, 0.75))));
    settings =
        settings
            .withDefault(SPARSITY, Math.min(sparsity, Math.min(atoms, (size + 3) / 4)))
            .withDefault(ATOM_SPARSITY, Math.min(size, local || size <= 2048 ? 30 : 40))
            .withDefault(TREE, data.hasMap() ? "map" : "data");
    if (settings.is(BASIS, "learned")) {
      settings = settings.withDefault(RANK, local ? localRank(size, count) : rank(size, count));
    }
    if (settings.get(SPARSITY) > atoms) {
      throw BadInputException.of(
          "{sparsity} %d is more than the %d atoms.", settings.get(SPARSITY), atoms);
    }
    checkSize(settings, size, atoms);
    if (settings.is(PaperSettings.UPDATE, "exact")) {
      ExactUpdate.check(size, count, settings);
    }
    return settings;
  }

  /** A joint estimates 2r directions, so r grows with the signals, while the basis stays small. */
  private static int rank(int size, long count) {
    long bySize =
        size <= 8192
            ? Math.max(8, Math.min(24, Math.round(Math.sqrt(size) / 2)))
            : size <= 100_000 ? 4 : 2;
    return (int) Math.max(1, Math.min(bySize, count / 16));
  }

  /** Local atoms adapt the basis to their regions, so a small one serves. */
  private static int localRank(int size, long count) {
    return (int) Math.max(1, Math.min(size <= 100_000 ? 8 : 4, count / 8));
  }

  /**
   * Variations pay where an atom has few signals, and multiply the cost, so small data get them.
   */
  static Settings withVariations(Settings resolved, int size, long count) {
    // With far fewer signals than this, learning adds little to the first atoms in any case.
    int fewest = resolved.get(ATOMS) / (resolved.isLocal() ? 8 : 1);
    boolean scarce = count >= fewest && count < (long) AMPLE_SIGNALS_PER_ATOM * resolved.get(ATOMS);
    boolean wanted =
        scarce
            && resolved.is(BASIS, "learned")
            && !resolved.method().isDense()
            && allowsVariations(resolved);
    long affordable = Math.min(USUAL_VARIATIONS, MOST_VARIED_CELLS / (count * size));
    return resolved.withDefault(VARIATIONS, wanted ? (int) affordable : 0);
  }

  private static boolean allowsVariations(Settings settings) {
    return settings.get(BETA) == 0
        && settings.get(BATCH) == 0
        && !settings.method().tiesSignals()
        && settings.is(PaperSettings.UPDATE, "sweep");
  }

  private static void checkSize(Settings settings, int size, int atoms) {
    if (settings.method().isDense() && (long) size * atoms > MOST_DENSE_CELLS) {
      throw BadInputException.of(
          "{method} %s holds a dense dictionary, and %d nodes by %d atoms is over its limit of %d numbers. Use {method} gems, or fewer {atoms}.",
          settings.method(), size, atoms, MOST_DENSE_CELLS);
    }
    if ((long) settings.getOr(ATOM_SPARSITY, 1) * atoms > MOST_SPARSE_ENTRIES) {
      throw BadInputException.of(
          "{atoms} %d times {atom-sparsity} %d is over the limit of %d entries.",
          atoms, settings.get(ATOM_SPARSITY), MOST_SPARSE_ENTRIES);
    }
  }
}
