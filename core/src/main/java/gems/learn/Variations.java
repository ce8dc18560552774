package gems.learn;

import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Seeds;
import gems.data.Shared;
import gems.linalg.Dense;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Stretches scarce training data. With few signals for each atom, atoms copy single signals, noise
 * and all. So each iteration learns from fresh variations instead, each made of a signal and pieces
 * of another. It is not part of the paper.
 *
 * <p>For global atoms a piece is a run of coefficients, which in a learned basis is a region of the
 * graph, and it is added with a random sign. Local atoms are meant for regions that vary
 * independently, so for them a piece is a run of the tree's leaves, and takes the place of the
 * signal's own.
 *
 * <p>A variation depends on the seed, the iteration, the present error and the signal's row alone.
 */
final class Variations {
  private static final double MOST_ADDED = 0.7;

  /** Pieces are at most so many times the error, lest they drown what is learned of clean data. */
  private static final double ADDED_PER_ERROR = 3;

  private static final double REPLACED_PER_ERROR = 4;

  /** Added pieces hold from N to this power up to N coefficients, evenly on a logarithmic scale. */
  private static final double SHORTEST = 0.2;

  private static final int POOL_CELLS_IN_ALL = 1 << 23;
  private static final int MOST_IN_POOL = 2048;
  private static final int FEWEST_IN_POOL = 16;

  private final Partitions<Block> signals;
  private final Partitions<Block> pool;
  private final int copies;
  private final long seed;

  /** The nodes in the order of the tree, if the atoms are local. */
  private final @Nullable Shared<int[]> leaves;

  /** Gives each partition a pool of signals to take pieces from. */
  Variations(Dataset forCoder, Basis basis, int copies, long seed, Scope scope) {
    signals = forCoder.blocks();
    leaves =
        basis instanceof LocalBasis local
            ? scope.share(signals, local.learned().tree().order())
            : null;
    int pooled =
        Math.max(
            FEWEST_IN_POOL,
            Math.min(MOST_IN_POOL, POOL_CELLS_IN_ALL / signals.count() / forCoder.size()));
    pool = scope.cache(forCoder.sample(pooled, seed, signals.count()));
    this.copies = copies;
    this.seed = seed;
  }

  /** The variations of one iteration, given the signals' present RMSE in the model's units. */
  Partitions<Block> draw(int iteration, double error) {
    float strength =
        (float)
            (leaves == null
                ? Math.min(MOST_ADDED, ADDED_PER_ERROR * error)
                : Math.min(1, REPLACED_PER_ERROR * error));
    int count = copies;
    long today = Seeds.mix(seed) + iteration;
    Shared<int[]> order = leaves;
    return signals.zip(
        pool,
        (block, others) ->
            vary(block, others, order == null ? null : order.get(), count, strength, today));
  }

  static Block vary(
      Block block, Block others, int @Nullable [] leaves, int copies, float strength, long seed) {
    int size = block.size();
    long[] ids = new long[block.count() * copies];
    float[] values = new float[Math.multiplyExact(ids.length, size)];
    for (int row = 0; row < ids.length; row++) {
      ids[row] = block.ids()[row / copies] * copies + row % copies;
      System.arraycopy(block.values(), row / copies * size, values, row * size, size);
      if (others.count() > 0) {
        SplittableRandom random = Seeds.random(seed, "variation", ids[row]);
        mixIn(others, leaves, strength, random, values, row * size);
      }
    }
    return new Block(size, ids, values);
  }

  /** Half of the pieces are left out. */
  private static void mixIn(
      Block others,
      int @Nullable [] leaves,
      float strength,
      SplittableRandom random,
      float[] target,
      int offset) {
    int size = others.size();
    int source = random.nextInt(others.count()) * size;
    int length = (int) StrictMath.pow(size, random.nextDouble(leaves == null ? SHORTEST : 0, 1));
    for (int start = -random.nextInt(length); start < size; start += length) {
      int from = Math.max(0, start);
      int end = Math.min(size, start + length);
      if (random.nextBoolean()) {
        if (leaves == null) {
          float factor = random.nextBoolean() ? strength : -strength;
          Dense.axpy(factor, others.values(), source + from, target, offset + from, end - from);
        } else {
          for (int leaf = from; leaf < end; leaf++) {
            int cell = offset + leaves[leaf];
            target[cell] += strength * (others.values()[source + leaves[leaf]] - target[cell]);
          }
        }
      }
    }
  }
}
