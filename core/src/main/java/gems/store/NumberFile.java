package gems.store;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/**
 * The Parquet file that holds a model's arrays of one type, end to end, in one required column.
 *
 * <p>Each row group is one plain, uncompressed page from one array, so numbers move by bulk copies
 * and the extra memory is one page. Headers and footer are Parquet's own structures. Its {@code
 * ParquetFileWriter} is not used, because it lists encodings in hash order, so that equal arrays
 * would give files that differ from run to run.
 */
enum NumberFile {
  INT32(int.class, Type.INT32, Integer.BYTES),
  FLOAT32(float.class, Type.FLOAT, Float.BYTES),
  FLOAT64(double.class, Type.DOUBLE, Double.BYTES);

  private static final byte[] MAGIC = "PAR1".getBytes(StandardCharsets.US_ASCII);
  private static final String COLUMN = "value";

  static final int PAGE_VALUES = 1 << 18;

  private final Class<?> element;
  private final Type stored;
  private final int width;

  NumberFile(Class<?> element, Type stored, int width) {
    this.element = element;
    this.stored = stored;
    this.width = width;
  }

  String fileName() {
    return name().toLowerCase(Locale.ROOT) + ".parquet";
  }

  boolean holds(Object array) {
    return array.getClass().getComponentType() == element;
  }

  /** The bytes that a number takes. */
  int width() {
    return width;
  }

  Object newArray(int length) {
    return Array.newInstance(element, length);
  }

  /** Writes the whole file. */
  void write(Collection<Object> arrays, OutputStream file) throws IOException {
    file.write(MAGIC);
    long position = MAGIC.length;
    List<RowGroup> groups = new ArrayList<>();
    for (Object array : arrays) {
      for (int from = 0, count; from < Array.getLength(array); from += count) {
        count = Math.min(PAGE_VALUES, Array.getLength(array) - from);
        RowGroup group = writeGroup(pack(array, from, count), position, file);
        groups.add(group);
        position += group.getTotal_byte_size();
      }
    }
    List<SchemaElement> schema =
        List.of(
            new SchemaElement("numbers").setNum_children(1),
            new SchemaElement(COLUMN)
                .setType(stored)
                .setRepetition_type(FieldRepetitionType.REQUIRED));
    long rows = groups.stream().mapToLong(RowGroup::getNum_rows).sum();
    ByteArrayOutputStream footer = new ByteArrayOutputStream();
    Util.writeFileMetaData(
        new FileMetaData(1, schema, rows, groups).setCreated_by("gems version 1 (build 1)"),
        footer);
    footer.writeTo(file);
    file.write(
        ByteBuffer.allocate(Integer.BYTES)
            .order(ByteOrder.LITTLE_ENDIAN)
            .putInt(footer.size())
            .array());
    file.write(MAGIC);
  }

  private RowGroup writeGroup(byte[] page, long start, OutputStream file) throws IOException {
    int count = page.length / width;
    ByteArrayOutputStream header = new ByteArrayOutputStream();
    Util.writePageHeader(header(count), header);
    header.writeTo(file);
    file.write(page);
    long bytes = header.size() + page.length;
    ColumnMetaData column =
        new ColumnMetaData(
            stored,
            List.of(Encoding.PLAIN, Encoding.RLE),
            List.of(COLUMN),
            CompressionCodec.UNCOMPRESSED,
            count,
            bytes,
            bytes,
            start);
    return new RowGroup(List.of(new ColumnChunk(0).setMeta_data(column)), bytes, count);
  }

  /** Fills arrays of the lengths that were written, in the same order. */
  void read(StoreFolder folder, Collection<Object> arrays) throws IOException {
    try (DataInputStream file =
        new DataInputStream(new BufferedInputStream(folder.open(fileName())))) {
      file.skipNBytes(MAGIC.length);
      for (Object array : arrays) {
        for (int from = 0, count; from < Array.getLength(array); from += count) {
          count = Math.min(PAGE_VALUES, Array.getLength(array) - from);
          if (!Util.readPageHeader(file).equals(header(count))) {
            throw new IllegalArgumentException(fileName() + " does not hold the arrays listed");
          }
          byte[] page = new byte[count * width];
          file.readFully(page);
          unpack(ByteBuffer.wrap(page).order(ByteOrder.LITTLE_ENDIAN), array, from, count);
        }
      }
    }
  }

  private PageHeader header(int count) {
    return new PageHeader(PageType.DATA_PAGE, count * width, count * width)
        .setData_page_header(new DataPageHeader(count, Encoding.PLAIN, Encoding.RLE, Encoding.RLE));
  }

  private byte[] pack(Object array, int from, int count) {
    ByteBuffer page = ByteBuffer.allocate(count * width).order(ByteOrder.LITTLE_ENDIAN);
    if (array instanceof int[] ints) {
      page.asIntBuffer().put(ints, from, count);
    } else if (array instanceof float[] floats) {
      page.asFloatBuffer().put(floats, from, count);
    } else if (array instanceof double[] doubles) {
      page.asDoubleBuffer().put(doubles, from, count);
    }
    return page.array();
  }

  private static void unpack(ByteBuffer page, Object array, int from, int count) {
    if (array instanceof int[] ints) {
      page.asIntBuffer().get(ints, from, count);
    } else if (array instanceof float[] floats) {
      page.asFloatBuffer().get(floats, from, count);
    } else if (array instanceof double[] doubles) {
      page.asDoubleBuffer().get(doubles, from, count);
    }
  }
}
