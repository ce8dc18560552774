package gems.data;

import java.util.List;
import java.util.Map;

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
   * A random sample of about {@code limit} signals, cached in at most so many partitions; these
   * signals themselves if there are no more.
   */
  public Dataset drawn(long limit, long seed, int partitions, Scope scope) {
    if (limit >= count) {
      return this;
    }
    double share = (double) limit / count;
    int width = size;
    int senders = blocks.count();
    int targets = Math.min(senders, partitions);
    Partitions<Block> kept =
        scope.cache(
            blocks
                .<Block>exchange(
                    targets,
                    (sender, block) ->
                        Map.of(
                            (int) ((long) sender * targets / senders),
                            block.filter(id -> Seeds.uniform(seed, "drawn", id) < share)))
                .map((target, parts) -> Block.join(width, parts)));
    return new Dataset(kept, size, kept.map((target, block) -> block.count()).reduce(Integer::sum));
  }

  /**
   * In each of {@code copies} partitions, a random sample of its own of about {@code limit} signals
   * (all, if there are no more). Work on it runs on executors; it never reaches the driver.
   */
  public Partitions<Block> sample(long limit, long seed, int copies) {
    double share = (double) limit / count;
    return gather(copies, (copy, block) -> sample(block, share, seed + copy));
  }

  /**
   * In each partition, the same {@link #sample} at one group of the nodes, in the group's order.
   */
  public Partitions<Block> sampleAt(Shared<int[][]> groups, long limit, long seed) {
    double share = (double) limit / count;
    return withBlocks(blocks.map((partition, block) -> sample(block, share, seed)))
        .gather(groups.get().length, (group, block) -> block.columns(groups.get()[group]));
  }

  private static Block sample(Block block, double share, long seed) {
    return block.filter(id -> Seeds.uniform(seed, "sample", id) < share);
  }

  /** Each target gets what a step takes for it from every block. */
  private Partitions<Block> gather(int targets, Partitions.Step<Block, Block> take) {
    return blocks
        .scatter(targets, take)
        .map((target, parts) -> Block.join(parts.get(0).size(), parts));
  }

  /** Fits something to a {@link #sample} on one executor, and returns the result alone. */
  public <R> R fitToSample(long limit, long seed, Partitions.Step<Block, R> fit) {
    return sample(limit, seed, 1).map(fit).collect().get(0);
  }
}
