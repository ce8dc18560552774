package gems.data;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Partitioned signals with their shape.
 *
 * @param size numbers per signal
 * @param count signals in all partitions together
 */
public record Dataset(Partitions<Block> blocks, int size, long count) {
  /** One block as a data set in this process. */
  public static Dataset of(Block block) {
    return new Dataset(LocalPartitions.of(List.of(block)), block.size(), block.count());
  }

  /** The same signals after a step that keeps their shape. */
  public Dataset withBlocks(Partitions<Block> other) {
    return new Dataset(other, size, count);
  }

  /**
   * A random sample of about {@code limit} signals (all, if there are no more), as one block in
   * each of {@code copies} partitions. Work on it runs on executors; it never reaches the driver.
   */
  public Partitions<Block> sample(long limit, long seed, int copies) {
    double share = (double) limit / count;
    int width = size;
    return blocks
        .<Block>exchange(
            copies,
            (partition, block) -> {
              Block drawn = block.filter(id -> Seeds.uniform(seed, "sample", id) < share);
              return IntStream.range(0, copies)
                  .boxed()
                  .collect(Collectors.toMap(copy -> copy, copy -> drawn));
            })
        .map((copy, parts) -> Block.join(width, parts));
  }

  /** Fits something to a {@link #sample} on one executor, and returns the result alone. */
  public <R> R fitToSample(long limit, long seed, Partitions.Step<Block, R> fit) {
    return sample(limit, seed, 1).map(fit).collect().get(0);
  }
}
