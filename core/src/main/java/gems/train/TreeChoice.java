package gems.train;

import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.TREE;

import gems.data.Background;
import gems.data.Log;
import gems.data.Scope;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.model.Model;
import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.List;

/**
 * Chooses between a tree from the coordinates and one from the signals, by the held-out error of
 * the first local atoms on each. Nodes that lie close need not behave alike: the two sides of a
 * freeway do not. A graph that the user gave, shaped or smooths on is never questioned.
 */
final class TreeChoice {
  /** Beyond this size the second tree costs too much, and signals are seldom enough for it. */
  private static final int MOST_NODES = 2048;

  /** The first atoms are drawn from no more than this in any case. */
  private static final int MOST_SIGNALS = 8192;

  /** The map is kept unless the signals' tree saves this share of the error. */
  private static final double CLEAR_GAIN = 0.01;

  private TreeChoice() {}

  /** The given settings, with the tree from the signals if that is open and clearly better. */
  static Settings choose(Problem split, Settings given, DataShape whole, Log log) {
    HeldOut heldOut = split.heldOut();
    Settings resolved = Defaults.resolve(given, whole);
    if (heldOut == null
        || given.has(TREE)
        || !resolved.isLocal()
        || !resolved.is(TREE, "map")
        || split.given() != null
        || resolved.get(LearningSettings.ALPHA) > 0
        || GraphSettings.ALL.stream().anyMatch(given::has)
        || whole.size() > Math.min(MOST_NODES, split.fit().count())) {
      return given;
    }
    List<Double> errors;
    try (Scope scope = new Scope()) {
      Problem sample =
          split.withSignals(Partitioning.sample(split.fit(), MOST_SIGNALS, resolved, scope), null);
      errors =
          Background.each(
              List.of("map", "data"),
              tree -> firstError(sample, heldOut, resolved.with(TREE, tree)));
    }
    double map = errors.get(0);
    double data = errors.get(1);

    if (!(data < (1 - CLEAR_GAIN) * map)) {
      return given;
    }
    log.say(
        "The graph comes from the signals: it starts at a held-out error of %.5g, and that of the coordinates at %.5g. {tree} map keeps those.",
        data, map);
    return given.with(TREE, "data");
  }

  private static double firstError(Problem sample, HeldOut heldOut, Settings resolved) {
    Settings start =
        resolved
            .with(ITERATIONS, 0)
            .with(LearningSettings.BETA, 0.0)
            .with(LearningSettings.RELEARN_GRAPH_EVERY, 0)
            .with(LearningSettings.RELEARN_MANIFOLD, false)
            .with(LearningSettings.VARIATIONS, 0);
    Model model = Methods.learn(sample, start, Log.SILENT);
    return heldOut.error(model, model.sparsity());
  }
}
