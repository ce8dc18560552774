package gems.train;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Seeds;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Chooses exactly {@code held} of the rows: the last ones, or one at random from each of that many
 * equal runs, which spreads them over time.
 *
 * @param latest the last rows, where they are known by their times
 */
public record Holdout(long rows, long held, boolean byTime, long seed, @Nullable BitSet latest)
    implements Serializable {
  private static final double DEFAULT_SHARE = 0.15;
  private static final int DEFAULT_MOST = 1000;
  private static final int FEWEST_ROWS = 20;

  static Holdout of(long rows, Settings settings) {
    long held =
        settings.has(LearningSettings.HOLDOUT)
            ? Math.min(rows / 2, (long) Math.ceil(rows * settings.get(LearningSettings.HOLDOUT)))
            : rows < FEWEST_ROWS ? 0 : Math.min(DEFAULT_MOST, Math.round(rows * DEFAULT_SHARE));
    return new Holdout(
        rows,
        held,
        settings.is(LearningSettings.SPLIT, "time"),
        settings.get(LearningSettings.SEED),
        null);
  }

  /** The same number of rows, where "last" goes by these times. */
  Holdout along(@Nullable Timeline times) {
    return byTime && times != null ? new Holdout(rows, held, true, seed, times.last(held)) : this;
  }

  public boolean holds(long id) {
    if (byTime) {
      return latest == null ? id >= rows - held : latest.get((int) id);
    }
    long run = id * held / rows;
    long first = (run * rows + held - 1) / held;
    long next = ((run + 1) * rows + held - 1) / held;
    return id == first + (long) (Seeds.uniform(seed, "holdout", run) * (next - first));
  }

  /** Splits a problem's signals. The few that are held out are cached. */
  Problem split(Problem whole, Scope scope) {
    if (held == 0) {
      return whole;
    }
    Dataset all = whole.fit();
    Partitions<Block> fit = all.blocks().map((partition, block) -> block.filter(id -> !holds(id)));
    Partitions<Block> rest = all.blocks().map((partition, block) -> block.filter(this::holds));
    return whole.withSignals(
        new Dataset(fit, all.size(), rows - held),
        new HeldOut(new Dataset(scope.cache(rest), all.size(), held), null));
  }
}
