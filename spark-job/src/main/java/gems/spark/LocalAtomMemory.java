package gems.spark;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.Regions;
import gems.coding.local.LocalCoder;
import gems.learn.local.LocalUpdate;

/** {@link AtomMemory} for local atoms, summed over the regions and their numbers of atoms. */
final class LocalAtomMemory implements AtomMemory {
  /** An array's header and the reference to it. */
  private static final double ARRAY = 24;

  /** The functions of all regions' bases, for each node. */
  private static final double FUNCTIONS = 3;

  /** The mean padding of a run in a row of the Gram matrix. */
  private static final double PADDING = 12;

  /** What the factors of a staged pursuit take for each atom that it picks. */
  private static final double PICK_BYTES = 2500;

  /** The most of a region's first atoms that are not pieces of signals. */
  private static final double MOST_AXES = 32;

  private final double size;
  private final double sparsity;
  private final int partitions;
  private final int senders;
  private double atoms;
  private double dictionary;
  private double rows;
  private double tables;
  private double statistics;
  private double moments;

  /**
   * Adds up the arrays.
   *
   * @param counts each region's number of atoms
   * @param senders the values of a sum over the partitions that reach the driver
   */
  LocalAtomMemory(
      Regions regions, int[] counts, int sparsity, int atomSparsity, int partitions, int senders) {
    size = regions.size(0);
    this.sparsity = Math.min(size, sparsity);
    this.partitions = partitions;
    this.senders = senders;
    int mostRows = LocalUpdate.rowsOfRegion(regions.size(0), atomSparsity);
    long[] firsts = new long[counts.length + 1];
    for (int region = 0; region < counts.length; region++) {
      firsts[region + 1] = firsts[region] + counts[region];
    }
    double above = 0;
    for (int region = 0; region < counts.length; region++) {
      double own = counts[region];
      double functions = Math.min(mostRows, regions.size(region));
      double pieces = own - Math.min(MOST_AXES, Math.ceil(own / 2));
      atoms += own;
      dictionary += own * (8 * Math.min(atomSparsity, functions) + 4);
      rows += 4 * functions + 4;
      double whole = rowLength(regions, firsts, region, 0);
      double below = rowLength(regions, firsts, region, regions.level(region));
      above += own * (whole - below);
      tables += own * (4 * below + 2 * ARRAY) + whole / 4 + 16 * regions.levels() + 4 * ARRAY;
      statistics += own * (4 * (functions + own + 1) + ARRAY);
      moments += own == 0 ? 3 * ARRAY : 2 * functions * (functions + 1) + 3 * ARRAY;
      moments += functions > own ? pieces * (4 * functions + ARRAY) : 0;
    }
    tables += 4 * Math.min(above, LocalCoder.mostProductsAbove((long) atoms));
  }

  private static double rowLength(Regions regions, long[] firsts, int region, int top) {
    double length = 0;
    for (int level = top; level < regions.levels(); level++) {
      long met =
          firsts[regions.endMeeting(region, level)] - firsts[regions.firstMeeting(region, level)];
      length += met + PADDING;
    }
    return length;
  }

  @Override
  public double result() {
    return senders * (Math.max(statistics, moments) + TASK_RESULT);
  }

  /** Results arrive as bytes, and are then read. By then the collector may free the tables. */
  @Override
  public double sweep() {
    return 2 * result() + 3 * dictionary;
  }

  /** The atoms and the regions' functions, each also as it was broadcast, and the joints' lines. */
  @Override
  public double shared() {
    return 2 * (dictionary + 2 * rows) + 60 * size;
  }

  /** The first atoms need no tables. A task that merges blocks holds a sum for each halving. */
  @Override
  public double tasks(int running, double signals) {
    double sums = 1 + Math.max(1, Math.log((double) partitions / senders) / Math.log(2));
    double used = Math.min(1, signals * sparsity / atoms);
    double summing = running * (panel() + statistics * (sums - 1 + used));
    return Math.max(running * (panel() + sums * moments), coding(running, signals) + summing);
  }

  @Override
  public double tables() {
    return tables;
  }

  @Override
  public double coding(int running, double signals) {

    double correlations = 4 * atoms * (Math.min(WIDTH, signals) + 3);
    double pick = size <= LocalCoder.EXACT_NODES ? 8 * atoms : PICK_BYTES;
    return tables + running * (panel() + correlations + pick * sparsity);
  }

  private double panel() {
    return 4 * WIDTH * FUNCTIONS * size;
  }

  @Override
  public double gram() {
    return 0;
  }

  @Override
  public double mostGram() {
    return 0;
  }
}
