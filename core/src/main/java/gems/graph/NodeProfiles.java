package gems.graph;

import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Seeds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Describes each node by its values in the signals, in at most about {@link #CELLS} numbers for all
 * nodes together.
 *
 * <p>Signals that fit are used as they are. Of more, a sample is folded into fewer rows by adding
 * signals with random signs (a count sketch), which keeps squared distances between nodes in
 * expectation, up to one factor. A missing cell counts as its node's mean.
 */
final class NodeProfiles {
  private static final int CELLS = 1 << 24;
  private static final int FEWEST_ROWS = 32;
  private static final int MOST_ROWS = 4096;

  /** Sampled signals per row of the sketch, and the tasks that share the folding. */
  private static final int FOLD = 4;

  private NodeProfiles() {}

  /** One partition that holds the profiles, node after node. */
  static Partitions<float[]> of(Dataset data, long seed) {
    int size = data.size();
    if (data.count() * size <= CELLS || data.count() <= FEWEST_ROWS) {
      return data.sample(data.count(), seed, 1)
          .map((partition, block) -> transposed(List.of(filled(block)), size));
    }
    return sketched(data, Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, CELLS / size)), seed);
  }

  /**
   * The profiles from a sketch of {@code rows} rows, a multiple of {@link #FOLD} or rounded to it.
   */
  static Partitions<float[]> sketched(Dataset data, int rows, long seed) {
    int size = data.size();
    double share = Math.min(FOLD, (double) data.count() / rows) * rows / data.count();
    return data.blocks()
        .<Block>exchange(FOLD, (partition, block) -> deal(block, share, seed))
        .map((task, parts) -> fold(Block.join(size, parts), rows / FOLD, seed))
        .<float[]>exchange(1, (task, sketch) -> Map.of(0, sketch))
        .map((partition, sketches) -> transposed(sketches, size));
  }

  private static Map<Integer, Block> deal(Block block, double share, long seed) {
    Map<Integer, Block> hands = new HashMap<>();
    for (int task = 0; task < FOLD; task++) {
      int hand = task;
      hands.put(
          task,
          block.filter(id -> (long) (Seeds.uniform(seed, "profile", id) / share * FOLD) == hand));
    }
    return hands;
  }

  private static float[] fold(Block block, int rows, long seed) {
    int size = block.size();
    float[] values = filled(block);
    float[] sketch = new float[rows * size];
    for (int signal = 0; signal < block.count(); signal++) {
      float sign = Seeds.uniform(seed, "sign", block.ids()[signal]) < 0.5 ? -1 : 1;
      int row = signal % rows;
      for (int node = 0; node < size; node++) {
        sketch[row * size + node] += sign * values[signal * size + node];
      }
    }
    return sketch;
  }

  private static float[] filled(Block block) {
    if (!block.hasGaps()) {
      return block.values();
    }
    int size = block.size();
    float[] values = block.values().clone();
    double[] sums = new double[size];
    int[] seen = new int[size];
    for (int i = 0; i < values.length; i++) {
      if (!Float.isNaN(values[i])) {
        sums[i % size] += values[i];
        seen[i % size]++;
      }
    }
    for (int i = 0; i < values.length; i++) {
      if (Float.isNaN(values[i])) {
        values[i] = (float) (sums[i % size] / Math.max(1, seen[i % size]));
      }
    }
    return values;
  }

  private static float[] transposed(List<float[]> parts, int size) {
    int rows = parts.stream().mapToInt(part -> part.length / size).sum();
    float[] profiles = new float[rows * size];
    int row = 0;
    for (float[] part : parts) {
      for (int from = 0; from < part.length; from += size, row++) {
        for (int node = 0; node < size; node++) {
          profiles[node * rows + row] = part[from + node];
        }
      }
    }
    return profiles;
  }
}
