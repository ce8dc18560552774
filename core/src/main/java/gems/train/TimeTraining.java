package gems.train;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.Problem;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.settings.TimeSettings;
import gems.spacetime.GaussianFit;
import gems.spacetime.Gaussians;
import gems.spacetime.SpaceTimeFit;
import gems.spacetime.SpaceTimeModel;
import gems.time.Stretch;
import gems.time.Stretches;
import gems.time.Timeline;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The steps of training that use time. Before the dictionary, the Gaussian parts are fitted to the
 * latest rows, and they fill the gaps of all. After it come the modes and the gates.
 */
final class TimeTraining {
  private static final int MOST_CELLS = 1 << 22;
  private static final int MOST_ROWS = 1 << 15;
  private static final int ROWS_AT_ANY_SIZE = 64;
  private static final int FEWEST_ROWS = 32;
  private static final int MOST_NODES = 1 << 17;

  private final Problem whole;
  private final Timeline times;
  private final Timeline window;
  private final Settings settings;
  private final Scope scope;
  private final Log log;
  private @Nullable Partitions<GaussianFit> fit;

  private TimeTraining(
      Problem whole, Timeline times, Timeline window, Settings settings, Scope scope, Log log) {
    this.whole = whole;
    this.times = times;
    this.window = window;
    this.settings = settings;
    this.scope = scope;
    this.log = log;
  }

  /** The Gaussian parts, fitted when they are first needed. */
  private Partitions<GaussianFit> fit() {
    if (fit == null) {
      Timeline latest = window;
      BitSet rows = latest.last(latest.count());
      int size = whole.nodes().size();
      fit =
          GaussianFit.of(
              whole
                  .fit()
                  .blocks()
                  .<Block>exchange(
                      1, (partition, block) -> Map.of(0, block.filter(id -> rows.get((int) id))))
                  .map((only, parts) -> Stretch.of(latest).series(Block.join(size, parts))),
              latest.clock(),
              whole.scaling(),
              Timeline.period(settings, times),
              settings.get(LearningSettings.SEED),
              scope);
    }
    return fit;
  }

  /** The steps for these signals; null where they are not in time, or are too few or too large. */
  static @Nullable TimeTraining of(
      Problem whole,
      @Nullable Timeline times,
      boolean gaps,
      Settings settings,
      Scope scope,
      Log log) {
    if (times == null || !(gaps || settings.get(TaskSettings.CALIBRATE))) {
      return null;
    }
    int size = whole.nodes().size();
    BitSet seen = gaps ? rowsWithValues(whole.fit()) : times.last(times.count());
    Timeline usable = times.filter(rank -> seen.get(times.rows()[rank]));
    if (usable.count() < FEWEST_ROWS || size > MOST_NODES) {
      log.say(
          "Warning: each row is treated by itself. A model of time needs at least %d rows with values, and at most %d nodes.",
          FEWEST_ROWS, MOST_NODES);
      return null;
    }
    int first = usable.count() - mostRows(size);
    return new TimeTraining(
        whole, times, usable.filter(rank -> rank >= first), settings, scope, log);
  }

  /** How many of the latest rows are learned from; 0 if there are too many nodes. */
  static int mostRows(int size) {
    return size > MOST_NODES
        ? 0
        : Math.max(ROWS_AT_ANY_SIZE, Math.min(MOST_ROWS, MOST_CELLS / size));
  }

  private static BitSet rowsWithValues(Dataset signals) {
    BitSet seen = new BitSet();
    signals
        .blocks()
        .map((partition, block) -> block.idsWithValues())
        .collect()
        .forEach(ids -> Arrays.stream(ids).forEach(id -> seen.set((int) id)));
    return seen;
  }

  /** All signals with an estimate in each gap, from the field that has not seen the latest rows. */
  Dataset filled() {
    Gaussians parts = fit().map((only, fitted) -> fitted.pilot()).collect().get(0);
    log.say("Filling missing cells from their neighbours in space and time.");
    GapFilling.warnOfUnseen(parts.unseen().length, log);
    Dataset all = whole.fit();
    Shared<Gaussians> shared = scope.share(all.blocks(), parts);
    return all.withBlocks(
        scope.cache(
            new Stretches(times, all.size())
                .map(all.blocks(), all.size(), series -> shared.get().fill(series), scope)));
  }

  /**
   * Adds the model of space and time.
   *
   * @param pilot the dictionary that did not see the held-out rows
   */
  Model complete(Model pilot, Model last) {
    if (!last.settings().get(TaskSettings.CALIBRATE)) {
      return last;
    }
    SpaceTimeModel model =
        SpaceTimeFit.complete(
            fit(),
            pilot,
            last,
            last.settings().get(TimeSettings.ONLY_FILLS),
            settings.get(LearningSettings.SEED));
    log.say("time: %s", model.describe());
    return last.withPart(SpaceTimeModel.PART, model.toArrays());
  }
}
