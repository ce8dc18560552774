package gems.io.sql;

import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.table.Selection;
import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.table.VectorNames;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The result of a query. One shuffle orders the rows, and another cuts them into slices by their
 * count, so that neither depends on the cores. Later passes read that shuffle, and not the source.
 */
public final class SqlTable implements Table {
  private static final long serialVersionUID = 1L;

  /** The slice that Spark has brought to the running task. */
  private static final ThreadLocal<List<RowBlock>> BROUGHT = new ThreadLocal<>();

  private final InputFile file;
  private final List<String> columns;
  private final List<Kind> kinds;
  private final List<String> partitionColumns;
  private final boolean withArray;
  private final List<Slice> slices;
  private final transient JavaRDD<RowBlock> blocks;
  private transient @Nullable List<RowBlock> head;

  /** The rows of a partition of the ordered query, and the length of its first array. */
  private record Count(long rows, int length) implements Serializable {}

  private SqlTable(
      Location source,
      SqlColumns read,
      List<String> columns,
      List<String> partitionColumns,
      List<Slice> slices,
      JavaRDD<RowBlock> blocks) {
    long cells = slices.get(slices.size() - 1).to() * columns.size();
    // A small table counts as a block's worth, so that its slices never share a task.
    file = InputFile.standingFor(source, Math.max(Limits.SMALL_CELLS, Double.BYTES * cells));
    this.columns = columns;
    kinds = read.plain().stream().map(read.fields()::get).map(SqlColumns::kind).toList();
    this.partitionColumns = partitionColumns;
    withArray = read.array() >= 0;
    this.slices = slices;
    this.blocks = blocks;
  }

  static SqlTable of(Location source, Dataset<Row> all, @Nullable String where, Selection selection)
      throws IOException {
    StructField[] fields = all.schema().fields();
    String condition = where == null ? "" : SqlColumns.inSql(where, fields);
    SqlColumns read = SqlColumns.of(source, fields, condition, selection);
    Dataset<Row> rows = where == null ? all : all.where(condition);
    Dataset<Row> ordered = ordered(read, rows);
    RowBlock.Type[] types =
        Arrays.stream(ordered.schema().fields())
            .map(
                field ->
                    RowBlock.Type.valueOf(field.dataType().typeName().toUpperCase(Locale.ROOT)))
            .toArray(RowBlock.Type[]::new);
    JavaRDD<InternalRow> sorted = ordered.queryExecution().toRdd().toJavaRDD();
    boolean withArray = read.array() >= 0;
    List<Count> counts =
        sorted.mapPartitions(part -> List.of(count(part, types, withArray)).iterator()).collect();
    long[] firsts = new long[counts.size() + 1];
    for (int i = 0; i < counts.size(); i++) {
      firsts[i + 1] = firsts[i] + counts.get(i).rows();
    }
    if (firsts[counts.size()] == 0) {
      throw where == null
          ? source.refuse("has no rows of data.")
          : source.refuse("no row meets --where %s.", CellText.shown(where));
    }
    int length = counts.stream().mapToInt(Count::length).filter(n -> n > 0).findFirst().orElse(0);
    if (length > Limits.COLUMNS) {
      throw source.refuse(
          "has arrays of %,d values, and the limit is %,d.", length, Limits.COLUMNS);
    }
    List<String> columns =
        new ArrayList<>(read.plain().stream().map(i -> read.fields().get(i).name()).toList());
    List<String> partitions = partitionColumns(all, columns);
    int plain = columns.size();
    if (withArray) {
      StructField array = read.fields().get(read.array());
      columns.addAll(VectorNames.of(array.metadata().json(), length, selection.knownIds()));
    }
    int width = columns.size();
    int step = Limits.sliceRows(firsts[counts.size()], width);
    List<Slice> slices = Slice.cut(firsts[counts.size()], step);
    JavaRDD<Tuple2<Integer, RowBlock>> pieces =
        sorted.mapPartitionsWithIndex(
            (part, cells) ->
                Stream.iterate(
                        firsts[part],
                        from -> from < firsts[part + 1],
                        from -> (from / step + 1) * step)
                    .map(
                        from -> {
                          long to = Math.min(firsts[part + 1], (from / step + 1) * step);
                          RowBlock block = new RowBlock(from, (int) (to - from), plain, width);
                          fill(block, cells, types, source);
                          return new Tuple2<>((int) (from / step), block);
                        })
                    .iterator(),
            false);
    return new SqlTable(
        source, read, columns, partitions, slices, Shuffle.send(pieces, slices.size()));
  }

  /** Spark knows a row's file only where the query has one source. */
  private static Dataset<Row> ordered(SqlColumns read, Dataset<Row> rows) {
    boolean oneSource = rows.queryExecution().analyzed().collectLeaves().size() == 1;
    return read.ordered(rows, oneSource);
  }

  /** The columns that come from the names of folders, which are never nodes. */
  private static List<String> partitionColumns(Dataset<Row> rows, List<String> columns) {
    List<String> steps =
        Arrays.stream(rows.inputFiles())
            .limit(1)
            .flatMap(path -> Arrays.stream(path.split("/")))
            .toList();
    return columns.stream()
        .filter(name -> steps.stream().anyMatch(step -> step.startsWith(name + "=")))
        .toList();
  }

  private static Count count(Iterator<InternalRow> rows, RowBlock.Type[] types, boolean withArray) {
    long count = 0;
    int length = 0;
    for (; rows.hasNext(); count++) {
      InternalRow row = rows.next();
      length = withArray && length == 0 ? RowBlock.array(row, types).length : length;
    }
    return new Count(count, length);
  }

  private static void fill(
      RowBlock block, Iterator<InternalRow> cells, RowBlock.Type[] types, Location source) {
    for (int row = 0; row < block.rows; row++) {
      if (!cells.hasNext()) {
        throw source.refuse("changed while it was being read.");
      }
      if (!block.set(row, cells.next(), types)) {
        throw source.refuse(
            "row %d has no array, or one of another length than the first. Leave such rows out with --where.",
            block.first + row + 1);
      }
    }
  }

  @Override
  public InputFile file() {
    return file;
  }

  @Override
  public List<String> columns() {
    return columns;
  }

  @Override
  public List<String> indexColumns() {
    return partitionColumns;
  }

  @Override
  public boolean isTyped() {
    return true;
  }

  @Override
  public int arrayStart() {
    return withArray ? kinds.size() : -1;
  }

  @Override
  public Kind kind(int column) {
    Kind declared = column < kinds.size() ? kinds.get(column) : Kind.NUMBER;
    return declared == Kind.TEXT ? Kind.of(sample(column)) : declared;
  }

  @Override
  public List<Slice> slices() {
    return slices;
  }

  @Override
  public <T> JavaRDD<T> withSlices(JavaRDD<T> tasks) {
    return tasks.zipPartitions(
        blocks,
        (task, slice) -> {
          List<RowBlock> brought = new ArrayList<>();
          slice.forEachRemaining(brought::add);
          BROUGHT.set(brought);
          TaskContext.get()
              .addTaskCompletionListener((TaskCompletionListener) done -> BROUGHT.remove());
          return task;
        });
  }

  @Override
  public Rows open(Slice slice, int[] wanted) {
    List<RowBlock> found =
        TaskContext.get() == null
            ? fetched(slices.indexOf(slice))
            : Objects.requireNonNull(BROUGHT.get());
    return new Cursor(
        found.stream().sorted(Comparator.comparingLong(block -> block.first)).iterator());
  }

  /** A slice on the driver, which keeps the first, since each look at a column reads it. */
  private List<RowBlock> fetched(int slice) {
    if (slice > 0) {
      return blocks.collectPartitions(new int[] {slice})[0];
    }
    if (head == null) {
      head = blocks.collectPartitions(new int[] {0})[0];
    }
    return head;
  }

  private final class Cursor implements Rows {
    private final Iterator<RowBlock> rest;
    private RowBlock block;
    private int row = -1;

    Cursor(Iterator<RowBlock> pieces) {
      rest = pieces;
      block = pieces.next();
    }

    @Override
    public boolean next() {
      if (++row == block.rows && rest.hasNext()) {
        block = rest.next();
        row = 0;
      }
      return row < block.rows;
    }

    @Override
    public String text(int column) {
      return block.text(row, column);
    }

    @Override
    public double number(int column) {
      double value = block.number(row, column);
      if (Double.isInfinite(value)) {
        throw refuse(column, CellText.shown(text(column)) + " is not a finite number.");
      }
      return value;
    }

    @Override
    public BadInputException refuse(int column, String cause) {
      return BadInputException.of(
          "%s, row %d in the order of time, column %s: %s",
          file.location(), block.first + row + 1, CellText.shown(columns.get(column)), cause);
    }

    @Override
    public void close() {}
  }
}
