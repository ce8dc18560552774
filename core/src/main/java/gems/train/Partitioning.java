package gems.train;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.linalg.Kernels;
import gems.model.Scaling;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/** Cuts the signals into equal runs, whatever files they came from and whatever cores there are. */
public final class Partitioning {
  private static final int BLOCK_CELLS = 1 << 23;
  private static final int MOST_BLOCK_CELLS = 1 << 28;
  private static final int FEWEST_SIGNALS_TO_SHARE = 256;

  /** Data of n² times this many cells are cut into about n partitions. */
  private static final int UNIT_CELLS = 1 << 14;

  /** The sums for global atoms cost a partition as much as coding a good part of K signals. */
  private static final int SIGNALS_PER_GLOBAL_ATOM = 8;

  /**
   * Up to this many cells, the signals stay cached at the nodes too; beyond, the shuffle has them.
   */
  private static final int CACHED_CELLS = 1 << 26;

  private Partitioning() {}

  /**
   * The partitions to learn in. Their number and their size both grow with the root of the data, so
   * that many cores have work, while the sums of each partition stay cheap beside its coding. Local
   * atoms transform {@link Kernels#WIDTH} signals at the cost of one, and get no fewer.
   */
  static int forLearning(Settings resolved, int size, long count) {
    int bySize = partitions(resolved, size, count);
    if (resolved.has(LearningSettings.PARTITIONS)) {
      return bySize;
    }
    long wanted = (long) Math.sqrt((double) count * size / UNIT_CELLS);
    if (resolved.isLocal()) {
      long panels = (count + Kernels.WIDTH - 1) / Kernels.WIDTH;
      long most = Math.max(panels, count * size / MOST_BLOCK_CELLS + 1);
      return (int) Math.min(most, Math.max(bySize, Long.highestOneBit(wanted)));
    }
    long worthwhile = count / SIGNALS_PER_GLOBAL_ATOM / resolved.get(LearningSettings.ATOMS);
    return (int) Math.max(bySize, Long.highestOneBit(Math.min(wanted, worthwhile)));
  }

  /** A cached sample, in the partitions that so many signals would get. */
  static Dataset sample(Dataset signals, long limit, Settings resolved, Scope scope) {
    return signals.drawn(
        limit,
        resolved.get(LearningSettings.SEED),
        forLearning(resolved.without(LearningSettings.PARTITIONS), signals.size(), limit),
        scope);
  }

  /** The partitions that were asked for, if they can hold the signals, or else a few large ones. */
  public static int partitions(Settings settings, int size, long count) {
    long cells = count * size;
    if (settings.has(LearningSettings.PARTITIONS)) {
      int given = settings.get(LearningSettings.PARTITIONS);
      if (cells / given > MOST_BLOCK_CELLS) {
        throw BadInputException.of(
            "{partitions} %d is too few for %d signals of %d nodes; use at least %d.",
            given, count, size, cells / MOST_BLOCK_CELLS + 1);
      }
      return given;
    }
    long needed =
        Math.max((cells + BLOCK_CELLS - 1) / BLOCK_CELLS, count < FEWEST_SIGNALS_TO_SHARE ? 1 : 2);
    return (int) (needed <= 2 ? needed : (needed + 3) / 4 * 4);
  }

  /** Scales and numbers the signals, and shuffles them once into their partitions. */
  public static Dataset arrange(
      Partitions<Signals> raw, SignalSummary survey, Scaling scaling, int partitions, Scope scope) {
    long[] firsts = new long[raw.count() + 1];
    for (int i = 0; i < raw.count(); i++) {
      firsts[i + 1] = firsts[i] + survey.counts()[i];
    }
    long count = survey.count();
    int size = scaling.mean().length;
    Shared<Scaling> shared = scope.share(raw, scaling);
    Partitions<Block> blocks =
        raw.<Block>exchange(
                partitions,
                (partition, signals) -> {
                  Map<Integer, Block> runs = new HashMap<>();
                  long first = firsts[partition];
                  for (long from = first; from < firsts[partition + 1]; ) {
                    int target = (int) (from * partitions / count);
                    long to =
                        Math.min(
                            firsts[partition + 1],
                            ((target + 1) * count + partitions - 1) / partitions);
                    float[] values =
                        shared.get().apply(signals.slice((int) (from - first), (int) (to - first)));
                    runs.put(target, new Block(size, LongStream.range(from, to).toArray(), values));
                    from = to;
                  }
                  return runs;
                })
            .map((partition, runs) -> Block.join(size, runs));
    return new Dataset(count * size <= CACHED_CELLS ? scope.cache(blocks) : blocks, size, count);
  }
}
