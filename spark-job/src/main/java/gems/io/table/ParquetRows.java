package gems.io.table;

import gems.data.BadInputException;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnPath;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** A run of rows. One group of the wanted columns is in memory, as it is stored. */
final class ParquetRows implements Table.Rows {
  private static final int LONG_LIST = 1000;

  private final ParquetTable table;
  private final ParquetFileReader reader;
  private final MessageType schema;
  private final int[] plain;
  private final ParquetCell[] cells;
  private final boolean withArray;
  private final long end;
  private @Nullable ParquetArray array;
  private int group;
  private long groupStart;
  private long row;
  private long left;

  ParquetRows(ParquetTable table, Table.Slice slice, int[] columns) throws IOException {
    this.table = table;
    reader = ParquetTable.reader(table.file());
    cells = new ParquetCell[table.fields().length];
    plain =
        Arrays.stream(columns)
            .filter(column -> column < cells.length)
            .sorted()
            .distinct()
            .toArray();
    withArray = Arrays.stream(columns).anyMatch(column -> column >= cells.length);
    MessageType whole = reader.getFileMetaData().getSchema();
    List<Type> wanted =
        IntStream.concat(
                Arrays.stream(plain).map(column -> table.fields()[column]),
                withArray ? IntStream.of(table.array()) : IntStream.empty())
            .mapToObj(whole::getType)
            .toList();
    schema = new MessageType(whole.getName(), wanted);
    reader.setRequestedSchema(schema);
    row = slice.from();
    end = slice.to();
  }

  @Nullable String metadata(String key) {
    return reader.getFileMetaData().getKeyValueMetaData().get(key);
  }

  /**
   * The length of the first array that is not empty, or 0. The footer tells that of long lists, so
   * that no page is unpacked for it; a row that differs is refused once it is read.
   */
  int firstLength() {
    if (schema.getColumns().size() == 1 && end > 0) {
      ColumnPath path = ColumnPath.get(schema.getColumns().get(0).getPath());
      long values =
          reader.getRowGroups().stream()
              .flatMap(block -> block.getColumns().stream())
              .filter(column -> column.getPath().equals(path))
              .mapToLong(column -> column.getValueCount())
              .sum();
      if (values % end == 0 && values / end >= LONG_LIST && values / end <= Limits.COLUMNS) {
        return (int) (values / end);
      }
    }
    while (advance()) {
      if (array().length() > 0) {
        return array().length();
      }
    }
    return 0;
  }

  @Override
  public boolean next() {
    boolean more = advance();
    int width = table.columns().size() - cells.length;
    if (more && withArray && array().length() != width) {
      throw table.refuse(
          "row %d has an array of %d values, but the table has %d nodes.",
          row, array().length(), width);
    }
    return more;
  }

  private boolean advance() {
    try {
      if (row == end) {
        return false;
      }
      while (left == 0) {
        load(group++);
      }
      left--;
      row++;
      for (int column : plain) {
        cells[column].advance();
      }
      if (withArray && !array().advance()) {
        throw table.refuse(
            "row %d has a malformed vector, or more values than the limit of %,d.",
            row, Limits.COLUMNS);
      }
      return true;
    } catch (IOException | RuntimeException e) {
      throw ParquetTable.damaged(table.file(), e);
    }
  }

  private void load(int index) throws IOException {
    BlockMetaData block = reader.getRowGroups().get(index);
    long skipped = row - groupStart;
    groupStart += block.getRowCount();
    left = Math.max(0, groupStart - row);
    if (left == 0) {
      return;
    }
    long bytes =
        block.getColumns().stream()
            .filter(column -> schema.containsField(column.getPath().toArray()[0]))
            .mapToLong(column -> column.getTotalSize())
            .sum();
    if (bytes > Runtime.getRuntime().maxMemory() / 2) {
      throw table.refuse(
          "a row group takes %,d MB, over half of this process's memory. Give it more, or save the file with smaller row groups.",
          bytes >> 20);
    }
    PageReadStore pages = reader.readRowGroup(index);
    for (int i = 0; i < plain.length; i++) {
      cells[plain[i]] =
          new ParquetCell(
              schema.getColumnDescription(new String[] {schema.getFieldName(i)}), pages, skipped);
    }
    if (withArray) {
      // Where a file lists its pages, each must begin a row.
      boolean listed =
          block.getColumns().stream().allMatch(column -> column.getOffsetIndexReference() != null);
      array =
          new ParquetArray(
              schema.getType(plain.length),
              pages,
              skipped,
              table.columns().size() - cells.length,
              listed);
    }
  }

  private ParquetArray array() {
    return Objects.requireNonNull(array);
  }

  @Override
  public String text(int column) {
    return column < cells.length ? cells[column].text() : CellText.of(number(column));
  }

  @Override
  public double number(int column) {
    double value =
        column < cells.length ? cells[column].number() : array().values()[column - cells.length];
    if (Double.isInfinite(value)) {
      throw refuse(
          column,
          (column < cells.length ? CellText.shown(text(column)) : value)
              + " is not a finite number.");
    }
    return value;
  }

  /** The finite cells of an array are copied in a loop without calls. */
  @Override
  public void numbers(int[] columns, double[] into, int at) {
    double[] listed = withArray ? array().values() : new double[0];
    for (int i = 0; i < columns.length; i++) {
      int column = columns[i];
      double value = column < cells.length ? Double.NaN : listed[column - cells.length];
      into[at + i] = Double.isFinite(value) || column < 0 ? value : number(column);
    }
  }

  @Override
  public String place() {
    return table.file().location() + ", row " + row;
  }

  @Override
  public BadInputException refuse(int column, String cause) {
    return BadInputException.of(
        "%s, column %s: %s", place(), CellText.shown(table.columns().get(column)), cause);
  }

  @Override
  public void close() throws IOException {
    reader.close();
  }
}
