package gems.io.array;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * How an array stores a cell.
 *
 * @param kind f, i or u for numbers, as in NumPy; c for one byte of a text; s for a whole text
 */
public record CellType(char kind, int bytes, boolean bigEndian) implements Serializable {
  public boolean isText() {
    return kind == 'c' || kind == 's';
  }

  public ByteOrder order() {
    return bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
  }

  /** The number at an offset of a buffer that has this type's {@link #order}. */
  public double number(ByteBuffer data, int at) {
    if (kind == 'f') {
      return bytes == 8
          ? data.getDouble(at)
          : bytes == 4 ? data.getFloat(at) : half(data.getShort(at));
    }
    long value = integer(data, at);
    return kind == 'i' ? value : unsigned(value);
  }

  /** As {@link #number}, for a signed integer, with all its digits. */
  public long integer(ByteBuffer data, int at) {
    return switch (bytes) {
      case 1 -> data.get(at);
      case 2 -> data.getShort(at);
      case 4 -> data.getInt(at);
      default -> data.getLong(at);
    };
  }

  /** What the bits of a signed integer mean without a sign. */
  double unsigned(double value) {
    return value >= 0 ? value : value + Math.scalb(1.0, 8 * bytes);
  }

  /** IEEE half precision. */
  public static double half(short bits) {
    int exponent = bits >> 10 & 0x1f;
    int fraction = bits & 0x3ff;
    double size =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1f -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (fraction | 0x400), exponent - 25);
        };
    return bits < 0 ? -size : size;
  }
}
