package gems.basis;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The subtrees that may be the home of an atom, on levels from the whole graph (level 0) down to a
 * few nodes. Each level has a limit of size. A region is a subtree that is the largest within some
 * limit, and it belongs to the finest level that it fits. So two regions are disjoint or nested,
 * and those of one level are disjoint. They are numbered by level, and then from left to right.
 */
public final class Regions {
  private static final int FINEST = 4;
  private static final double RATIO = 4;

  /** Where each level's regions begin, and then their number. */
  private final int[] firsts;

  private final int[] begins;
  private final int[] ends;
  private final int[] joints;
  private final int[] parents;
  private final byte[] levels;

  /** The usual limits for a graph: each about a quarter of the one before. */
  public static int[] limits(int size) {
    // A tree halves unevenly, so limits lie a little above the even sizes.
    double range = 1.3 * size / FINEST;
    int steps =
        size <= FINEST
            ? 0
            : (int) Math.max(1, Math.round(StrictMath.log(range) / StrictMath.log(RATIO)));
    int[] limits = new int[steps + 1];
    Arrays.setAll(
        limits,
        level ->
            level == 0
                ? size
                : (int) Math.round(FINEST * StrictMath.pow(range, 1 - (double) level / steps)));
    return limits;
  }

  /** The usual regions of a tree that halves every subtree, for estimates before there is one. */
  public static Regions balanced(int size) {
    int[] middles = new int[size - 1];
    halve(0, size, 0, middles);
    return new Regions(Tree.of(IntStream.range(0, size).toArray(), middles), limits(size));
  }

  private static void halve(int begin, int end, int joint, int[] middles) {
    if (end - begin > 1) {
      int middle = (begin + end) >>> 1;
      middles[joint] = middle;
      halve(begin, middle, joint + 1, middles);
      halve(middle, end, joint + middle - begin, middles);
    }
  }

  /** Finds the regions for falling limits, of which the first is the size of the tree. */
  Regions(Tree tree, int[] limits) {
    List<List<int[]>> found = new ArrayList<>();
    Arrays.stream(limits).forEach(limit -> found.add(new ArrayList<>()));
    // Each entry is a subtree's begin, end and joint, and the level of the nearest region above it.
    Deque<int[]> open = new ArrayDeque<>();
    open.push(new int[] {0, tree.size(), tree.size() > 1 ? 0 : -1, -1});
    while (!open.isEmpty()) {
      int[] subtree = open.pop();
      int level = subtree[3];
      while (level + 1 < limits.length && subtree[1] - subtree[0] <= limits[level + 1]) {
        level++;
      }
      if (level > subtree[3]) {
        found.get(level).add(subtree);
      }
      if (level + 1 < limits.length) {
        int joint = subtree[2];
        open.push(new int[] {tree.middle()[joint], subtree[1], tree.secondChild(joint), level});
        open.push(new int[] {subtree[0], tree.middle()[joint], tree.firstChild(joint), level});
      }
    }
    List<int[]> all = found.stream().flatMap(List::stream).toList();
    begins = all.stream().mapToInt(subtree -> subtree[0]).toArray();
    ends = all.stream().mapToInt(subtree -> subtree[1]).toArray();
    joints = all.stream().mapToInt(subtree -> subtree[2]).toArray();
    firsts = new int[limits.length + 1];
    levels = new byte[all.size()];
    for (int level = 0; level < limits.length; level++) {
      firsts[level + 1] = firsts[level] + found.get(level).size();
      Arrays.fill(levels, firsts[level], firsts[level + 1], (byte) level);
    }
    parents = new int[all.size()];
    Arrays.setAll(parents, region -> region == 0 ? -1 : firstMeeting(region, all.get(region)[3]));
  }

  /** The number of regions. */
  public int count() {
    return begins.length;
  }

  /** The number of levels. */
  public int levels() {
    return firsts.length - 1;
  }

  /** The first region of a level; after the last level, the number of regions. */
  public int first(int level) {
    return firsts[level];
  }

  /** A region's level. */
  public int level(int region) {
    return levels[region];
  }

  /** Where a region begins among the tree's leaves. */
  public int begin(int region) {
    return begins[region];
  }

  /** Its number of nodes. */
  public int size(int region) {
    return ends[region] - begins[region];
  }

  /** The smallest region that holds it; −1 for the whole graph. */
  public int parent(int region) {
    return parents[region];
  }

  /** The regions whose parent it is. */
  public int[] children(int region) {
    return IntStream.range(levels[region] + 1, levels())
        .flatMap(level -> IntStream.range(firstMeeting(region, level), endMeeting(region, level)))
        .filter(other -> parents[other] == region)
        .toArray();
  }

  /** Whether two regions share nodes, so that one holds the other. */
  public boolean meet(int first, int second) {
    return begins[first] < ends[second] && begins[second] < ends[first];
  }

  /** The first of the regions on a level that meet a region. */
  public int firstMeeting(int region, int level) {
    int place = Arrays.binarySearch(ends, firsts[level], firsts[level + 1], begins[region]);
    return place >= 0 ? place + 1 : -place - 1;
  }

  /** The one after the last of them. */
  public int endMeeting(int region, int level) {
    int place = Arrays.binarySearch(begins, firsts[level], firsts[level + 1], ends[region]);
    return place >= 0 ? place : -place - 1;
  }

  /** Its joint in the tree; −1 for a single node. */
  int joint(int region) {
    return joints[region];
  }
}
