package gems.io.array;

import gems.io.array.Variable.Attribute;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * Classic NetCDF: versions 1, 2 (64-bit offsets) and 5 (64-bit data). A header lists dimensions and
 * variables. Those along the unlimited dimension then lie interleaved, a record at a time.
 */
final class ClassicStorage implements NetcdfFile.Storage {
  private static final int DIMENSIONS = 10;
  private static final int VARIABLES = 11;
  private static final int ATTRIBUTES = 12;
  private static final int MOST_ITEMS = 1 << 16;

  /** The types, whose codes count from 1. */
  private static final List<String> TYPES =
      List.of("i1", "c1", "i2", "i4", "f4", "f8", "u1", "u2", "u4", "i8", "u8");

  private record Extent(long start, long[] strides) {}

  private final InputFile file;
  private final StridedReader reader;
  private final Map<String, Extent> extents = new HashMap<>();
  private int version;

  ClassicStorage(InputFile file) {
    this.file = file;
    reader = new StridedReader(file);
  }

  @Override
  @SuppressWarnings("deprecation") // The builder is missing from older Spark's commons-io.
  public List<Variable> variables() throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(new BoundedInputStream(file.open(0), Limits.LINE_BYTES)))) {
      version = in.readInt() & 0xff;
      long records = size(in);
      List<String> names = new ArrayList<>();
      List<Long> lengths = new ArrayList<>();
      for (int left = items(in, DIMENSIONS); left > 0; left--) {
        names.add(name(in));
        lengths.add(size(in));
      }
      attributes(in);
      List<Variable> variables = new ArrayList<>();
      List<Variable> recorded = new ArrayList<>();
      for (int left = items(in, VARIABLES); left > 0; left--) {
        String name = name(in);
        int[] ids = new int[count(in, MOST_ITEMS)];
        for (int axis = 0; axis < ids.length; axis++) {
          ids[axis] = count(in, names.size() - 1);
        }
        Map<String, Attribute> attributes = attributes(in);
        CellType type = type(in);
        size(in); // The bytes that it takes, which overflow for a large variable.
        long start = version == 1 ? Integer.toUnsignedLong(in.readInt()) : in.readLong();
        long[] shape = Arrays.stream(ids).mapToLong(lengths::get).toArray();
        List<String> dimensions = Arrays.stream(ids).mapToObj(names::get).toList();
        Variable variable = new Variable(name, dimensions, shape, type, new int[0], attributes);
        variables.add(variable);
        extents.put(name, new Extent(start, Box.strides(shape, type.bytes())));
        if (shape.length > 0 && shape[0] == 0) {
          recorded.add(variable);
        }
      }
      interleave(recorded, records);
      for (Variable variable : variables) {
        checkPresent(variable);
      }
      return variables;
    }
  }

  /** Sets the length and the step of the unlimited dimension. A lone variable is not padded. */
  private void interleave(List<Variable> recorded, long declared) {
    long step = 0;
    for (Variable variable : recorded) {
      long bytes = extent(variable).strides()[0];
      step += recorded.size() == 1 ? bytes : (bytes + 3) / 4 * 4;
    }
    boolean streamed = declared == (version == 5 ? -1 : 0xffffffffL) && !file.gzip();
    for (Variable variable : recorded) {
      variable.shape()[0] =
          streamed ? (file.length() - extent(recorded.get(0)).start()) / step : declared;
      extent(variable).strides()[0] = step;
    }
  }

  /** The library of NetCDF gives zeros beyond a file's end, so a cut download often goes unseen. */
  private void checkPresent(Variable variable) throws EOFException {
    Extent extent = extent(variable);
    double end = extent.start() + variable.type().bytes();
    for (int axis = 0; axis < variable.shape().length; axis++) {
      end += (variable.shape()[axis] - 1.0) * extent.strides()[axis];
    }
    if (extent.start() < 0
        || Arrays.stream(variable.shape()).anyMatch(size -> size < 0)
        || (!file.gzip()
            && variable.cells() > 0
            && Math.max(end, variable.cells()) > file.length())) {
      throw new EOFException();
    }
  }

  private Extent extent(Variable variable) {
    return Objects.requireNonNull(extents.get(variable.name()));
  }

  private Map<String, Attribute> attributes(DataInputStream in) throws IOException {
    Map<String, Attribute> attributes = new HashMap<>();
    for (int left = items(in, ATTRIBUTES); left > 0; left--) {
      String name = name(in);
      CellType type = type(in);
      int count = count(in, Limits.LINE_BYTES / Double.BYTES);
      ByteBuffer data = ByteBuffer.wrap(padded(in, count * type.bytes()));
      attributes.put(
          name,
          type.isText()
              ? Attribute.of(new String(data.array(), StandardCharsets.UTF_8))
              : new Attribute(
                  "",
                  IntStream.range(0, count)
                      .mapToDouble(i -> type.number(data, i * type.bytes()))
                      .toArray(),
                  type.kind() == 'f'));
    }
    return attributes;
  }

  private int items(DataInputStream in, int tag) throws IOException {
    int found = in.readInt();
    return count(in, found == tag ? MOST_ITEMS : 0);
  }

  private long size(DataInputStream in) throws IOException {
    return version == 5 ? in.readLong() : Integer.toUnsignedLong(in.readInt());
  }

  private int count(DataInputStream in, int most) throws IOException {
    long count = size(in);
    if (count < 0 || count > most) {
      throw new IllegalStateException("a count in the header is out of range");
    }
    return (int) count;
  }

  private String name(DataInputStream in) throws IOException {
    return new String(padded(in, count(in, MOST_ITEMS)), StandardCharsets.UTF_8);
  }

  private static CellType type(DataInputStream in) throws IOException {
    String type = TYPES.get(in.readInt() - 1);
    return new CellType(type.charAt(0), type.charAt(1) - '0', true);
  }

  private static byte[] padded(DataInputStream in, int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    in.skipNBytes(-length & 3);
    return bytes;
  }

  @Override
  public double[] read(Variable variable, Box box) throws IOException {
    return reader.read(variable.type(), extent(variable).start(), extent(variable).strides(), box);
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
