package gems.train;

import static gems.settings.LearningSettings.ITERATIONS;
import static gems.settings.LearningSettings.TREE;

import gems.data.Log;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.model.Model;
import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.Settings;

/**
 * Chooses between a tree from the coordinates and one from the signals, by the held-out error of
 * the first local atoms on each. Nodes that lie close need not behave alike: the two sides of a
 * freeway do not. A graph that the user gave, shaped or smooths on is never questioned.
 */
final class TreeChoice {
  /** Beyond this size the second tree costs too much, and signals are seldom enough for it. */
  private static final int MOST_NODES = 2048;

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
    double map = firstError(split, heldOut, resolved);
    double data = firstError(split, heldOut, resolved.with(TREE, "data"));
    if (!(data < (1 - CLEAR_GAIN) * map)) {
      return given;
    }
    log.say(
        "The graph comes from the signals: it starts at a held-out error of %.5g, and that of the coordinates at %.5g. {tree} map keeps those.",
        data, map);
    return given.with(TREE, "data");
  }

  private static double firstError(Problem split, HeldOut heldOut, Settings resolved) {
    Settings start =
        resolved
            .with(ITERATIONS, 0)
            .with(LearningSettings.BETA, 0.0)
            .with(LearningSettings.RELEARN_GRAPH_EVERY, 0)
            .with(LearningSettings.RELEARN_MANIFOLD, false)
            .with(LearningSettings.VARIATIONS, 0);
    Model model = Methods.learn(split.withSignals(split.fit(), null), start, Log.SILENT);
    return heldOut.error(model, model.sparsity());
  }
}
