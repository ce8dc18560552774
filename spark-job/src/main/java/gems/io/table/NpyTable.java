package gems.io.table;

import gems.data.BadInputException;
import gems.io.array.CellType;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.io.IOUtils;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A NumPy array of floats, integers or booleans: M x N, or one channel of M x N x C. Nothing is
 * ever unpickled.
 *
 * @param start the offset of the data
 * @param pitch the bytes from one cell to the next, with the other channels between them
 * @param skip the bytes of other channels before each cell
 * @param byColumn Fortran order
 */
public record NpyTable(
    InputFile file,
    long start,
    CellType type,
    int pitch,
    int skip,
    boolean byColumn,
    long rows,
    long width)
    implements Table {
  public static final String MAGIC = "\u0093NUMPY";

  private static final int DEFLATE_RATIO = 1032;
  private static final int MOST_CHANNELS = 1 << 24;

  static NpyTable of(NpyHeader header, @Nullable String channel) {
    InputFile file = header.file();
    CellType type = header.type();
    if (type == null) {
      throw file.location()
          .refuse(
              "the array must be of floats, integers or booleans, but its header is %s.",
              CellText.shown(header.text()));
    }
    double[] sizes = header.sizes();
    if (sizes.length == 0
        || Arrays.stream(sizes).skip(2).filter(size -> size != 1).count() > 1
        || Arrays.stream(sizes).anyMatch(size -> size == 0)) {
      throw file.location()
          .refuse(
              "the shape is (%s), but it must be M x N or M x N x C, and not empty. Save it after x.reshape(len(x), -1).",
              header.shape());
    }
    double needed = Arrays.stream(sizes).reduce(type.bytes(), (product, size) -> product * size);
    long present = file.length() - header.start();
    if (file.gzip() ? needed > (double) DEFLATE_RATIO * file.length() : needed != present) {
      throw file.location()
          .refuse(
              "the shape (%s) needs %,.0f bytes of data, but the file of %,d bytes has %s.",
              header.shape(),
              needed,
              file.length(),
              needed > present
                  ? "fewer: it is cut short"
                  : "more, as if several arrays were saved into it");
    }
    Limits.checkUnpacked(file.location(), needed, file.length(), "save it without compression");
    long rows = sizes.length == 1 ? 1 : (long) sizes[0];
    long width = (long) sizes[Math.min(1, sizes.length - 1)];
    long channels = (long) (needed / type.bytes() / rows / width);
    int chosen = channel(header, channels, channel);
    return header.fortran()
        ? new NpyTable(
            file,
            header.start() + chosen * rows * width * type.bytes(),
            type,
            type.bytes(),
            0,
            true,
            rows,
            width)
        : new NpyTable(
            file,
            header.start(),
            type,
            (int) channels * type.bytes(),
            chosen * type.bytes(),
            false,
            rows,
            width);
  }

  private static int channel(NpyHeader header, long channels, @Nullable String chosen) {
    if (channels > MOST_CHANNELS
        || (chosen == null
            ? channels > 1
            : !chosen.matches("\\d{1,9}") || Integer.parseInt(chosen) >= channels)) {
      throw header
          .file()
          .location()
          .refuse(
              "the shape (%s) is taken as M x N x C: signals, nodes and channels. Choose a channel with --channel, from 0 to %d. If it is a grid, save it after x.reshape(len(x), -1).",
              header.shape(), Math.min(channels, MOST_CHANNELS) - 1);
    }
    return chosen == null ? 0 : Integer.parseInt(chosen);
  }

  public NpyTable transposed() {
    return new NpyTable(file, start, type, pitch, skip, !byColumn, width, rows);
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
    return Slice.cut(
        rows, file.gzip() && !byColumn ? rows : Limits.sliceRows(rows, columns().size()));
  }

  @Override
  public Rows open(Slice slice, int[] columns) throws IOException {
    return new Cursor(slice);
  }

  /** Holds one row, or in Fortran order the whole slice. */
  private final class Cursor implements Rows {
    private final Slice slice;
    private final InputStream in;
    private final ByteBuffer data;
    private final int bytes = type.bytes();
    private final int stride;
    private long row;
    private int offset;

    Cursor(Slice slice) throws IOException {
      this.slice = slice;
      row = slice.from() - 1;
      stride = byColumn ? (int) slice.rows() * bytes : bytes;
      data = ByteBuffer.allocate(Math.toIntExact(stride * width)).order(type.order());
      InputStream opened = file.open(start + slice.from() * pitch * (byColumn ? 1 : width));
      in = byColumn && pitch == bytes ? opened : new BufferedInputStream(opened, 1 << 16);
    }

    @Override
    public boolean next() throws IOException {
      if (++row >= slice.to()) {
        return false;
      }
      try {
        if (!byColumn) {
          readCells(0, data.capacity());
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
          in.skipNBytes(column == 0 ? 0 : (rows - slice.rows()) * pitch);
          readCells(column * stride, stride);
        }
      }
    }

    /** Fills a stretch of the buffer with cells of the chosen channel. */
    private void readCells(int first, int length) throws IOException {
      int run = pitch == bytes ? length : bytes;
      for (int at = first; at < first + length; at += run) {
        in.skipNBytes(skip);
        IOUtils.readFully(in, data.array(), at, run);
        in.skipNBytes(pitch - skip - bytes);
      }
    }

    @Override
    public double number(int column) {
      double value = type.number(data, offset + column * stride);
      if (Double.isInfinite(value)) {
        throw refuse(column, "the value is infinite.");
      }
      return value;
    }

    @Override
    public String text(int column) {
      return type.kind() == 'i'
          ? Long.toString(type.integer(data, offset + column * stride))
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
