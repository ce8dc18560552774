package gems.graph;

import gems.data.Seeds;

/** The median split of the trees that search for neighbours. */
final class MedianSplit {
  private MedianSplit() {}

  /**
   * Reorders a range of points, and their keys with them, so that no key before the middle is
   * larger than the one there, and none after it smaller. Hoare's selection: O(length), equal keys
   * included, with pivots at scrambled positions so that sorted input is no worse.
   *
   * @return the middle
   */
  static int split(int[] order, double[] keys, int from, int to) {
    int middle = (from + to) >>> 1;
    int low = from;
    int high = to - 1;
    while (low < high) {
      double pivot = keys[low + Math.floorMod(Seeds.mix((long) low << 32 | high), high - low + 1)];
      int i = low;
      int j = high;
      while (i <= j) {
        while (keys[i] < pivot) {
          i++;
        }
        while (keys[j] > pivot) {
          j--;
        }
        if (i <= j) {
          swap(order, keys, i++, j--);
        }
      }
      if (j < middle) {
        low = i;
      }
      if (middle < i) {
        high = j;
      }
    }
    return middle;
  }

  private static void swap(int[] order, double[] keys, int i, int j) {
    int point = order[i];
    order[i] = order[j];
    order[j] = point;
    double key = keys[i];
    keys[i] = keys[j];
    keys[j] = key;
  }
}
