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
 * and all. So each iteration learns from fresh variations instead: a signal plus pieces of another,
 * each piece with a random sign. In a learned basis a run of coefficients is a region of the graph,
 * so this asks the atoms to cope with local changes of the kind that real signals show. It is not
 * part of the paper.
 *
 * <p>A variation depends on the seed, the iteration, the present error and the signal's row alone.
 */
final class Variations {
  private static final double MOST_STRENGTH = 0.7;

  /**
   * Pieces are at most this many times the error, lest they drown what is learned of clean data.
   */
  private static final double STRENGTH_PER_ERROR = 3;

  /** Pieces hold from N to this power up to N coefficients, evenly on a logarithmic scale. */
  private static final double SHORTEST = 0.2;

  private static final int POOL_CELLS_IN_ALL = 1 << 23;
  private static final int MOST_IN_POOL = 2048;
  private static final int FEWEST_IN_POOL = 16;

  private final Partitions<Block> signals;
  private final Partitions<Block> pool;
  private final int copies;
  private final long seed;

  /** The basis in which signals are cut into pieces, unless they are in it already. */
  private final @Nullable Shared<Basis> pieces;

  /** Gives each partition a pool of signals to take pieces from. */
  Variations(Dataset forCoder, Basis basis, int copies, long seed, Scope scope) {
    Shared<Basis> shared =
        basis instanceof LocalBasis local ? scope.share(forCoder.blocks(), local.learned()) : null;
    Dataset coefficients =
        shared == null
            ? forCoder
            : forCoder.withBlocks(
                scope.cache(
                    forCoder
                        .blocks()
                        .map(
                            (partition, block) ->
                                block.withValues(shared.get().analyse(block.values())))));
    pieces = shared;
    int partitions = coefficients.blocks().count();
    int pooled =
        Math.max(
            FEWEST_IN_POOL,
            Math.min(MOST_IN_POOL, POOL_CELLS_IN_ALL / partitions / coefficients.size()));
    signals = coefficients.blocks();
    pool = scope.cache(coefficients.sample(pooled, seed, partitions));
    this.copies = copies;
    this.seed = seed;
  }

  /** The variations of one iteration, given the signals' present RMSE in the model's units. */
  Partitions<Block> draw(int iteration, double error) {
    float strength = (float) Math.min(MOST_STRENGTH, STRENGTH_PER_ERROR * error);
    int count = copies;
    long today = Seeds.mix(seed) + iteration;
    Shared<Basis> basis = pieces;
    return signals.zip(
        pool,
        (block, others) -> {
          Block varied = vary(block, others, count, strength, today);
          return basis == null
              ? varied
              : varied.withValues(basis.get().synthesise(varied.values()));
        });
  }

  private static Block vary(Block block, Block others, int copies, float strength, long seed) {
    int size = block.size();
    long[] ids = new long[block.count() * copies];
    float[] values = new float[Math.multiplyExact(ids.length, size)];
    for (int row = 0; row < ids.length; row++) {
      ids[row] = block.ids()[row / copies] * copies + row % copies;
      System.arraycopy(block.values(), row / copies * size, values, row * size, size);
      if (others.count() > 0) {
        addPieces(others, strength, Seeds.random(seed, "variation", ids[row]), values, row * size);
      }
    }
    return new Block(size, ids, values);
  }

  /** Half of the pieces are left out, and the others are added or subtracted. */
  private static void addPieces(
      Block others, float strength, SplittableRandom random, float[] target, int offset) {
    int size = others.size();
    int source = random.nextInt(others.count()) * size;
    int length = (int) StrictMath.pow(size, random.nextDouble(SHORTEST, 1));
    for (int start = -random.nextInt(length); start < size; start += length) {
      int from = Math.max(0, start);
      if (random.nextBoolean()) {
        Dense.axpy(
            random.nextBoolean() ? strength : -strength,
            others.values(),
            source + from,
            target,
            offset + from,
            Math.min(size, start + length) - from);
      }
    }
  }
}
