package gems.io.fs;

/**
 * The sizes beyond which input is refused. Each lies above real use; docs/reference/files.md lists
 * them.
 */
public final class Limits {
  public static final int LINE_BYTES = 64 << 20;
  public static final int COLUMNS = 2_000_000;

  /** Nodes of a graph, and so of a file that has a row or a cell for each. */
  public static final int NODES = 20_000_000;

  public static final int EDGES = 200_000_000;

  /** Signals of a layout whose labels the driver must index: long, in columns, or prepared. */
  public static final int INDEXED_SIGNALS = 20_000_000;

  /** A packed file may grow to {@link #FREE_BYTES}, or to this many times its size. */
  static final int EXPANSION = 500;

  static final long FREE_BYTES = 128L << 20;

  /** Not a refusal: the cells that a block of signals aims at. Twice as many are tolerated. */
  public static final int BLOCK_CELLS = 4 << 20;

  /** Below this, a block is not worth a task of its own. */
  public static final int SMALL_CELLS = 1 << 18;

  /**
   * An input that is large enough is cut into at least this many slices, for the cores to share.
   */
  public static final int FEWEST_SLICES = 8;

  private Limits() {}

  /**
   * Refuses content that is out of all proportion to the bytes that hold it.
   *
   * @param remedy what to do with real data
   */
  public static void checkUnpacked(Location file, double unpacked, long stored, String remedy) {
    if (unpacked > FREE_BYTES && unpacked / EXPANSION > stored) {
      throw file.refuse(
          "unpacks to more than %d MB and %d times its size, which is the limit. If it is real data, %s.",
          FREE_BYTES >> 20, EXPANSION, remedy);
    }
  }

  /** The rows of a slice of a table of known shape. */
  public static int sliceRows(long rows, int width) {
    long shared = Math.max(SMALL_CELLS / width, (rows + FEWEST_SLICES - 1) / FEWEST_SLICES);
    return (int) Math.min(blockRows(width), shared);
  }

  /** The rows of a block. */
  public static int blockRows(int width) {
    return Math.max(1, BLOCK_CELLS / Math.max(width, 4));
  }
}
