package gems.io.table;

import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.FSDataInputStream;

/**
 * A two-dimensional NumPy array of floats, integers or booleans. Nothing is ever unpickled.
 *
 * @param start the offset of the data
 * @param type NumPy's letter: f, i, u or b
 * @param bytes of a cell
 * @param byColumn Fortran order
 */
public record NpyTable(
    InputFile file,
    int start,
    char type,
    int bytes,
    boolean bigEndian,
    boolean byColumn,
    long rows,
    long width)
    implements Table {
  public static final String MAGIC = "\u0093NUMPY";

  private static final int LONGEST_HEADER = 1 << 16;
  private static final int DEFLATE_RATIO = 1032;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]: *['\"]([<>|=]?)(f[248]|[iu][1248]|b1)['\"]");
  private static final Pattern ORDER = Pattern.compile("['\"]fortran_order['\"]: *(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]: *\\(([\\d, L]*)\\)");

  static NpyTable of(InputFile file) throws IOException {
    String head = file.start(LONGEST_HEADER);
    int prefix = head.length() > 6 && head.charAt(6) == 1 ? 10 : 12;
    long start = prefix;
    for (int i = 8; i < Math.min(prefix, head.length()); i++) {
      start += (long) head.charAt(i) << 8 * (i - 8);
    }
    String header = start > head.length() ? "" : head.substring(prefix, (int) start);
    Matcher type = TYPE.matcher(header);
    Matcher order = ORDER.matcher(header);
    Matcher shape = SHAPE.matcher(header);
    if (!order.find() || !shape.find()) {
      throw file.location().refuse("the .npy header is damaged.");
    }
    if (!type.find()) {
      throw file.location()
          .refuse(
              "the array must be of floats, integers or booleans, but its header is %s.",
              CellText.shown(header.strip()));
    }
    double[] sizes =
        Pattern.compile("\\d+")
            .matcher(shape.group(1))
            .results()
            .mapToDouble(size -> Double.parseDouble(size.group()))
            .toArray();
    if (sizes.length == 0
        || Arrays.stream(sizes).skip(2).anyMatch(size -> size != 1)
        || Arrays.stream(sizes).anyMatch(size -> size == 0)) {
      throw file.location()
          .refuse("the shape is (%s), but it must be M x N and not empty.", shape.group(1));
    }
    int bytes = type.group(2).charAt(1) - '0';
    double needed = Arrays.stream(sizes).reduce(bytes, (product, size) -> product * size);
    if (file.gzip()
        ? needed > (double) DEFLATE_RATIO * file.length()
        : needed != file.length() - start) {
      throw file.location()
          .refuse(
              "the shape (%s) needs %,.0f bytes of data, but the file of %,d bytes has %s.",
              shape.group(1),
              needed,
              file.length(),
              needed > file.length() - start
                  ? "fewer: it is cut short"
                  : "more, as if several arrays were saved into it");
    }
    return new NpyTable(
        file,
        (int) start,
        type.group(2).charAt(0),
        bytes,
        type.group(1).equals(">"),
        order.group(1).equals("True"),
        sizes.length == 1 ? 1 : (long) sizes[0],
        (long) sizes[Math.min(1, sizes.length - 1)]);
  }

  public NpyTable transposed() {
    return new NpyTable(file, start, type, bytes, bigEndian, !byColumn, width, rows);
  }

  @Override
  public List<String> columns() {
    if (width > Limits.COLUMNS) {
      throw refuse(
          "has %,d columns, and the limit is %,d. If they are the signals, give --layout columns.",
          width, Limits.COLUMNS);
    }
    return Table.numbered((int) width);
  }

  @Override
  public Kind kind(int column) {
    return Kind.NUMBER;
  }

  @Override
  public int arrayStart() {
    return 0;
  }

  @Override
  public List<Slice> slices() {
    long step = file.gzip() && !byColumn ? rows : Limits.sliceRows(rows, columns().size());
    long count = (rows + step - 1) / step;
    return LongStream.range(0, count)
        .mapToObj(
            i ->
                new Slice(
                    i * step,
                    Math.min(rows, (i + 1) * step),
                    Math.min(step, rows - i * step),
                    true))
        .toList();
  }

  @Override
  public Rows open(Slice slice, int[] columns) throws IOException {
    return new Cursor(slice);
  }

  /** IEEE half precision. */
  static double half(short bits) {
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

  /** Holds one row, or in Fortran order the whole slice. */
  private final class Cursor implements Rows {
    private final Slice slice;
    private final InputStream in;
    private final ByteBuffer data;
    private final int stride;
    private long row;
    private int offset;

    Cursor(Slice slice) throws IOException {
      this.slice = slice;
      row = slice.from() - 1;
      stride = byColumn ? (int) slice.rows() * bytes : bytes;
      data =
          ByteBuffer.allocate(Math.toIntExact(stride * width))
              .order(bigEndian ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      InputStream opened = file.open(start + slice.from() * bytes * (byColumn ? 1 : width));
      in = byColumn ? opened : new BufferedInputStream(opened, 1 << 16);
    }

    @Override
    public boolean next() throws IOException {
      if (++row >= slice.to()) {
        return false;
      }
      try {
        if (!byColumn) {
          IOUtils.readFully(in, data.array());
        } else if (row == slice.from()) {
          readColumns();
        } else {
          offset += bytes;
        }
      } catch (EOFException e) {
        throw NpyTable.this.refuse("the data is cut short.");
      }
      return true;
    }

    private void readColumns() throws IOException {
      for (int column = 0; column < width; column++) {
        if (in instanceof FSDataInputStream stored) {
          stored.readFully(
              start + (column * rows + row) * bytes, data.array(), column * stride, stride);
        } else {
          in.skipNBytes(column == 0 ? 0 : rows * bytes - stride);
          IOUtils.readFully(in, data.array(), column * stride, stride);
        }
      }
    }

    @Override
    public double number(int column) {
      int at = offset + column * stride;
      if (type != 'f') {
        long value = integer(at);
        return type == 'i' || value >= 0 ? value : value + Math.scalb(1.0, 8 * bytes);
      }
      double value =
          bytes == 8
              ? data.getDouble(at)
              : bytes == 4 ? data.getFloat(at) : half(data.getShort(at));
      if (Double.isInfinite(value)) {
        throw refuse(column, "the value is infinite.");
      }
      return value;
    }

    private long integer(int at) {
      return switch (bytes) {
        case 1 -> data.get(at);
        case 2 -> data.getShort(at);
        case 4 -> data.getInt(at);
        default -> data.getLong(at);
      };
    }

    @Override
    public String text(int column) {
      return type == 'i'
          ? Long.toString(integer(offset + column * stride))
          : CellText.of(number(column));
    }

    @Override
    public BadInputException refuse(int column, String cause) {
      return BadInputException.of(
          "%s, row %d, column %d (counted from 0): %s", file.location(), row, column, cause);
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
