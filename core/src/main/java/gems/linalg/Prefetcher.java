package gems.linalg;

/**
 * Brings numbers into one thread's cache. Java has no instruction for that, so this reads one
 * number of each cache line. A kernel's own loop is too long for the processor to see many misses
 * ahead.
 */
public final class Prefetcher {
  private static final int LINE = 16;

  /** Keeps the compiler from dropping the reads. */
  private int checksum;

  /** Reads a range as four streams at once, which is faster than as one. */
  public void fetch(float[] values, int from, int length) {
    int part = length / 4;
    int sum = checksum;
    for (int at = from; at < from + part; at += LINE) {
      sum +=
          Float.floatToRawIntBits(values[at])
              + Float.floatToRawIntBits(values[at + part])
              + Float.floatToRawIntBits(values[at + 2 * part])
              + Float.floatToRawIntBits(values[at + 3 * part]);
    }
    checksum = sum;
  }
}
