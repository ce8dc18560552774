package gems.io.output;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.io.fs.Location;
import gems.io.table.ParquetTable;
import gems.io.table.Table;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.io.output.CountingOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.api.WriteSupport;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.DelegatingPositionOutputStream;
import org.apache.parquet.io.OutputFile;
import org.apache.parquet.io.PositionOutputStream;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/**
 * Writes one Parquet file. The numbers of a very wide table become one array, with their names in
 * the footer.
 */
public final class ParquetPart extends WriteSupport<Object[]> {
  /** Every column costs buffers and footer, in the writer and in every reader. */
  public static final int MOST_COLUMNS = 10_000;

  private static final String ARRAY = "values";

  private final PrimitiveTypeName number;
  private final List<Column> plain;
  private final Map<String, String> footer;
  private @Nullable RecordConsumer consumer;

  private ParquetPart(List<Column> columns, boolean floats) throws IOException {
    number = floats ? PrimitiveTypeName.FLOAT : PrimitiveTypeName.DOUBLE;
    boolean packed = columns.size() > MOST_COLUMNS;
    plain =
        packed
            ? columns.stream().takeWhile(column -> column.type() != Column.Type.NUMBER).toList()
            : columns;
    List<String> rest = columns.stream().skip(plain.size()).map(Column::name).toList();
    footer =
        packed
            ? Map.of(ParquetTable.NODES_KEY, new ObjectMapper().writeValueAsString(rest))
            : Map.of();
  }

  static void write(Location file, List<Column> columns, boolean floats, Iterator<Object[]> rows)
      throws IOException {
    try (ParquetWriter<Object[]> writer =
        new Builder(new Target(file), new ParquetPart(columns, floats))
            .withConf(file.configuration())
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .withDictionaryEncoding(columns.size() <= Table.NARROW)
            .build()) {
      while (rows.hasNext()) {
        writer.write(rows.next());
      }
    }
  }

  @Override
  public WriteContext init(Configuration configuration) {
    List<Type> fields = new ArrayList<>();
    for (int i = 0; i < plain.size(); i++) {
      fields.add(
          switch (plain.get(i).type()) {
            case TEXT ->
                Types.optional(PrimitiveTypeName.BINARY)
                    .as(LogicalTypeAnnotation.stringType())
                    .named(name(i));
            case INTEGER -> Types.optional(PrimitiveTypeName.INT64).named(name(i));
            case NUMBER -> Types.optional(number).named(name(i));
          });
    }
    if (!footer.isEmpty()) {
      fields.add(Types.requiredList().requiredElement(number).named(ARRAY));
    }
    return new WriteContext(new MessageType("table", fields), footer);
  }

  /** The index column of R and pandas has no name, which SQL cannot do without. */
  private String name(int column) {
    return plain.get(column).name().isEmpty() ? "index" : plain.get(column).name();
  }

  @Override
  public void prepareForWrite(RecordConsumer given) {
    consumer = given;
  }

  @Override
  public void write(Object[] row) {
    RecordConsumer out = Objects.requireNonNull(consumer);
    out.startMessage();
    int column = 0;
    for (Object cell : row) {
      if (!(cell instanceof double[] values)) {
        writeCell(out, column++, cell);
      } else if (footer.isEmpty()) {
        for (double value : values) {
          writeCell(out, column++, value);
        }
      } else {
        writeArray(out, values);
      }
    }
    out.endMessage();
  }

  private void writeCell(RecordConsumer out, int column, @Nullable Object cell) {
    if (cell == null) {
      return;
    }
    out.startField(name(column), column);
    switch (plain.get(column).type()) {
      case TEXT -> out.addBinary(Binary.fromString(cell.toString()));
      case INTEGER -> out.addLong(((Number) cell).longValue());
      case NUMBER -> addNumber(out, ((Number) cell).doubleValue());
    }
    out.endField(name(column), column);
  }

  private void addNumber(RecordConsumer out, double value) {
    if (number == PrimitiveTypeName.FLOAT) {
      out.addFloat((float) value);
    } else {
      out.addDouble(value);
    }
  }

  private void writeArray(RecordConsumer out, double[] values) {
    out.startField(ARRAY, plain.size());
    out.startGroup();
    out.startField("list", 0);
    for (double value : values) {
      out.startGroup();
      out.startField("element", 0);
      addNumber(out, value);
      out.endField("element", 0);
      out.endGroup();
    }
    out.endField("list", 0);
    out.endGroup();
    out.endField(ARRAY, plain.size());
  }

  private static final class Builder extends ParquetWriter.Builder<Object[], Builder> {
    private final ParquetPart support;

    Builder(OutputFile file, ParquetPart support) {
      super(file);
      this.support = support;
    }

    @Override
    protected Builder self() {
      return this;
    }

    @Override
    protected WriteSupport<Object[]> getWriteSupport(Configuration configuration) {
      return support;
    }
  }

  private record Target(Location file) implements OutputFile {
    @Override
    public PositionOutputStream create(long blockSize) throws IOException {
      CountingOutputStream out =
          new CountingOutputStream(new BufferedOutputStream(file.create(), 1 << 16));
      return new DelegatingPositionOutputStream(out) {
        @Override
        public long getPos() {
          return out.getByteCount();
        }
      };
    }

    @Override
    public PositionOutputStream createOrOverwrite(long blockSize) throws IOException {
      return create(blockSize);
    }

    @Override
    public boolean supportsBlockSize() {
      return false;
    }

    @Override
    public long defaultBlockSize() {
      return 0;
    }
  }
}
