package gems.regularise;

import gems.data.Block;
import gems.data.Seeds;
import gems.linalg.Dense;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Cuts points into cells of nearly equal count, so that close points tend to share a cell. Each
 * joint splits at the median along the line through two of its points. Equal points are split by a
 * hash of their ids, so no input makes a cell large.
 *
 * <p>Joints are numbered as in a heap, from 1.
 */
record ProjectionTree(
    int depth, int width, float[] directions, float[] levels, long[] ties, long seed)
    implements Serializable {
  /** Fits a tree of 2^depth cells to a sample. */
  static ProjectionTree fit(Block sample, int depth, long seed) {
    int cells = 1 << depth;
    ProjectionTree tree =
        new ProjectionTree(
            depth,
            sample.size(),
            new float[cells * sample.size()],
            new float[cells],
            new long[cells],
            seed);
    tree.split(1, sample, IntStream.range(0, sample.count()).toArray());
    return tree;
  }

  private void split(int joint, Block sample, int[] rows) {
    if (joint >= levels.length || rows.length < 2) {
      return;
    }
    SplittableRandom random = Seeds.random(seed, "joint", joint);
    int first = random.nextInt(rows.length);
    int second = (first + 1 + random.nextInt(rows.length - 1)) % rows.length;
    for (int i = 0; i < width; i++) {
      directions[joint * width + i] =
          sample.values()[rows[first] * width + i] - sample.values()[rows[second] * width + i];
    }
    List<Place> places =
        Arrays.stream(rows).mapToObj(row -> place(joint, sample, row)).sorted().toList();
    int half = rows.length / 2;
    levels[joint] = places.get(half).level();
    ties[joint] = places.get(half).tie();
    split(2 * joint, sample, places.subList(0, half).stream().mapToInt(Place::row).toArray());
    split(
        2 * joint + 1,
        sample,
        places.subList(half, rows.length).stream().mapToInt(Place::row).toArray());
  }

  /** The cell of one of the points, from 0. */
  int cell(Block points, int row) {
    int joint = 1;
    while (joint < levels.length) {
      boolean below =
          place(joint, points, row).compareTo(new Place(levels[joint], ties[joint], row)) < 0;
      joint = 2 * joint + (below ? 0 : 1);
    }
    return joint - levels.length;
  }

  private Place place(int joint, Block points, int row) {
    float level = Dense.dot(directions, joint * width, points.values(), row * width, width);
    return new Place(level, Seeds.mix(seed + points.ids()[row]), row);
  }

  private record Place(float level, long tie, int row) implements Comparable<Place> {
    @Override
    public int compareTo(Place other) {
      int order = Float.compare(level, other.level);
      return order != 0 ? order : Long.compare(tie, other.tie);
    }
  }
}
