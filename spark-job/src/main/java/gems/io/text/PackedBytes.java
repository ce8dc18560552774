package gems.io.text;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Eight bytes of text at a time, the first in the lowest bits. Cells differ in length, so a loop
 * over their bytes spends most of its time on mispredicted branches; these have none.
 */
final class PackedBytes {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long TOPS = 0x8080808080808080L;

  private PackedBytes() {}

  static long at(byte[] bytes, int offset) {
    return (long) LONGS.get(bytes, offset);
  }

  /** A byte, eight times. */
  static long repeated(int value) {
    return ONES * (value & 0xff);
  }

  /** Zero if no byte is below a bound of at most 128; else its lowest set bit is in the first. */
  static long below(long word, int bound) {
    return (word - repeated(bound)) & ~word & TOPS;
  }

  /** As {@link #below}, for the bytes that have a value. */
  static long equalTo(long word, int value) {
    return below(word ^ repeated(value), 1);
  }

  /** The place of the first byte that {@link #below} found, or 8. */
  static int first(long found) {
    return Long.numberOfTrailingZeros(found) >>> 3;
  }

  /** The number whose decimal digits are the bytes, or -1 if one is above 9. */
  static long decimal(long digits) {
    if (((digits + repeated(0x7f - 9) | digits) & TOPS) != 0) {
      return -1;
    }
    long pairs = digits * 10 + (digits >>> 8) & 0x00ff00ff00ff00ffL;
    long fours = pairs * 100 + (pairs >>> 16) & 0x0000ffff0000ffffL;
    return fours * 10_000 + (fours >>> 32) & 0xffffffffL;
  }
}
