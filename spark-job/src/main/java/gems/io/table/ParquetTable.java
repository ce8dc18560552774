package gems.io.table;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.internal.column.columnindex.OffsetIndex;
import org.apache.parquet.io.DelegatingSeekableInputStream;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file, read without Spark SQL, so that a column may have any name. Its columns are the
 * plain fields and then, if one is chosen, the cells of an array or a Spark ML vector.
 *
 * @param fields the places in the schema of the plain fields
 * @param kinds of the plain fields, as their types tell; TEXT is yet to be looked at
 * @param arrays the places in the schema of the arrays and vectors of numbers, by name
 * @param array the place of the chosen one, or -1
 */
public record ParquetTable(
    InputFile file,
    List<String> columns,
    int[] fields,
    List<Kind> kinds,
    Map<String, Integer> arrays,
    int array,
    List<Slice> slices)
    implements Table {
  static final String MAGIC = "PAR1";

  /** The key in the footer under which we keep the node ids of an array, as JSON. */
  public static final String NODES_KEY = "gems.nodes";

  private static final int MOST_CUTS = 6;
  private static final String SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

  static ParquetTable of(InputFile file) throws IOException {
    try (ParquetFileReader reader = reader(file)) {
      MessageType schema = reader.getFileMetaData().getSchema();
      List<String> names = new ArrayList<>();
      List<Integer> fields = new ArrayList<>();
      List<Kind> kinds = new ArrayList<>();
      Map<String, Integer> arrays = new LinkedHashMap<>();
      for (int i = 0; i < schema.getFieldCount(); i++) {
        Type field = schema.getType(i);
        if (field.isPrimitive() && !field.isRepetition(Type.Repetition.REPEATED)) {
          names.add(field.getName());
          fields.add(i);
          kinds.add(ParquetCell.kind(field.asPrimitiveType()));
        } else if (ParquetArray.isArray(field)) {
          arrays.put(field.getName(), i);
        }
      }
      checkCodecs(file, reader.getRowGroups());
      if (names.isEmpty() && arrays.isEmpty()) {
        throw file.location().refuse("has no plain columns, and no arrays of numbers.");
      }
      return new ParquetTable(
          file,
          names,
          fields.stream().mapToInt(i -> i).toArray(),
          kinds,
          arrays,
          -1,
          slices(reader));
    }
  }

  /** Spark ships no codec for Brotli or LZO, but a site may have added one. */
  private static void checkCodecs(InputFile file, List<BlockMetaData> groups) {
    for (CompressionCodecName codec :
        groups.stream()
            .flatMap(group -> group.getColumns().stream())
            .map(ColumnChunkMetaData::getCodec)
            .distinct()
            .toList()) {
      String name = codec.getHadoopCompressionCodecClassName();
      if (name != null && file.location().configuration().getClassByNameOrNull(name) == null) {
        throw file.location()
            .refuse(
                "is compressed with %s, for which Spark has no codec. Snappy, gzip, zstd and LZ4 work. To convert it: python -c \"import pyarrow.parquet as pq; pq.write_table(pq.read_table('%s'), 'data.parquet')\"",
                StringUtils.capitalize(codec.name().toLowerCase(Locale.ROOT)), file.location());
      }
    }
  }

  /**
   * Small row groups are joined. A large one is cut into a few slices, each of which fetches all of
   * it; a larger one stays whole, for one task to deal out.
   */
  private static List<Slice> slices(ParquetFileReader reader) throws IOException {
    List<BlockMetaData> groups = reader.getRowGroups();
    List<Slice> slices = new ArrayList<>();
    long first = 0;
    long rows = 0;
    long cells = 0;
    for (int i = 0; i < groups.size(); i++) {
      rows += groups.get(i).getRowCount();
      cells +=
          groups.get(i).getColumns().stream().mapToLong(column -> column.getValueCount()).sum();
      if (cells >= Limits.SMALL_CELLS || i + 1 == groups.size()) {
        long wanted = 1 + cells / (3L * Limits.BLOCK_CELLS / 2);
        long count = wanted > MOST_CUTS || wanted > rows ? 1 : wanted;
        long[] pages = count == 1 ? new long[0] : pageStarts(reader, groups.get(i), first + rows);
        long from = first;
        for (long cut = 1; cut <= count; cut++) {
          long even = first + rows * cut / count;
          long to = cut == count ? even : nearest(pages, even, rows / count / 3);
          slices.add(new Slice(from, to, to - from, true));
          from = to;
        }
        first += rows;
        rows = 0;
        cells = 0;
      }
    }
    return slices;
  }

  /**
   * The first rows of the pages of a group's largest column, if the file lists them. A cut within a
   * page has it unpacked twice, and one page may hold a hundred long arrays.
   */
  private static long[] pageStarts(ParquetFileReader reader, BlockMetaData group, long end)
      throws IOException {
    OffsetIndex pages =
        reader.readOffsetIndex(
            Collections.max(
                group.getColumns(), Comparator.comparingLong(ColumnChunkMetaData::getTotalSize)));
    return IntStream.range(0, pages == null ? 0 : pages.getPageCount())
        .mapToLong(page -> end - group.getRowCount() + pages.getFirstRowIndex(page))
        .toArray();
  }

  private static long nearest(long[] rows, long row, long reach) {
    return Arrays.stream(rows)
        .filter(other -> Math.abs(other - row) <= reach)
        .boxed()
        .min(Comparator.comparingLong(other -> Math.abs(other - row)))
        .orElse(row);
  }

  static ParquetFileReader reader(InputFile file) throws IOException {
    if (file.gzip()) {
      throw file.location().refuse("Parquet cannot be read through gzip. Unpack it first.");
    }
    org.apache.parquet.io.InputFile source =
        new org.apache.parquet.io.InputFile() {
          @Override
          public long getLength() {
            return file.length();
          }

          @Override
          public SeekableInputStream newStream() throws IOException {
            FSDataInputStream in = file.stored();
            return new DelegatingSeekableInputStream(in) {
              @Override
              public long getPos() throws IOException {
                return in.getPos();
              }

              @Override
              public void seek(long position) throws IOException {
                in.seek(position);
              }
            };
          }

          @Override
          public String toString() {
            return "it";
          }
        };
    try {
      return ParquetFileReader.open(
          source,
          HadoopReadOptions.builder(file.location().configuration())
              .usePageChecksumVerification(true)
              .build());
    } catch (IOException | RuntimeException e) {
      throw damaged(file, e);
    }
  }

  /**
   * Parquet reports bad content with many types of exception. One of the network stays what it is.
   */
  static RuntimeException damaged(InputFile file, Exception cause) {
    if (cause instanceof BadInputException refusal) {
      return refusal;
    }
    if (cause instanceof IOException failure
        && !file.location().isLocal()
        && !(cause instanceof EOFException)) {
      return new UncheckedIOException(failure);
    }
    return file.location()
        .refuse(
            "the Parquet data is damaged or cut short (%s).",
            CellText.shown(String.valueOf(cause.getMessage())));
  }

  /** With the cells of its array as columns. The first row that has any tells their number. */
  ParquetTable withArray(Selection selection) {
    String chosen = selection.name();
    if (selection.array() == null && (arrays.isEmpty() || columns.contains(chosen))) {
      return this;
    }
    Integer field =
        chosen == null && arrays.size() == 1
            ? arrays.values().iterator().next()
            : arrays.get(chosen);
    if (field == null) {
      throw refuse(
          "has the array columns %s. Choose one with --array or --value-column.",
          arrays.isEmpty() ? "(none)" : CellText.listed(arrays.keySet()));
    }
    try (ParquetRows rows =
        new ParquetRows(
            new ParquetTable(file, columns, fields, kinds, arrays, field, slices),
            new Slice(0, slices.isEmpty() ? 0 : slices.get(slices.size() - 1).to(), 0, false),
            new int[] {fields.length})) {
      int width = rows.firstLength();
      String stored = rows.metadata(NODES_KEY);
      List<String> ids =
          stored != null
              ? List.of(new ObjectMapper().readValue(stored, String[].class))
              : VectorNames.of(
                  sparkMetadata(
                      rows.metadata(SPARK_SCHEMA_KEY),
                      chosen != null ? chosen : arrays.keySet().iterator().next()),
                  width,
                  selection.knownIds());
      List<String> all =
          Stream.concat(
                  columns.stream(),
                  (ids.size() == width || width == 0 ? ids : Table.numbered(width)).stream())
              .toList();
      return new ParquetTable(file, all, fields, kinds, arrays, field, slices);
    } catch (IOException e) {
      throw damaged(file, e);
    }
  }

  /** What Spark noted of a column, as JSON. */
  private static String sparkMetadata(@Nullable String sparkSchema, String column)
      throws IOException {
    for (JsonNode field :
        new ObjectMapper().readTree(sparkSchema == null ? "{}" : sparkSchema).path("fields")) {
      if (field.path("name").asText().equals(column)) {
        return field.path("metadata").toString();
      }
    }
    return "{}";
  }

  /** pandas lists them in the footer. */
  @Override
  public List<String> indexColumns() {
    try (ParquetFileReader reader = reader(file)) {
      String pandas = reader.getFileMetaData().getKeyValueMetaData().getOrDefault("pandas", "{}");
      List<String> names = new ArrayList<>();
      new ObjectMapper().readTree(pandas).path("index_columns").forEach(n -> names.add(n.asText()));
      return names;
    } catch (IOException e) {
      throw damaged(file, e);
    }
  }

  @Override
  public boolean isTyped() {
    return true;
  }

  @Override
  public int arrayStart() {
    return array < 0 ? -1 : fields.length;
  }

  @Override
  public Kind kind(int column) {
    Kind declared = column < fields.length ? kinds.get(column) : Kind.NUMBER;
    return declared == Kind.TEXT ? Kind.of(sample(column)) : declared;
  }

  @Override
  public Rows open(Slice slice, int[] wanted) throws IOException {
    return new ParquetRows(this, slice, wanted);
  }
}
