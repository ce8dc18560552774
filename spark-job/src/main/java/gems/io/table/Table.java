package gems.io.table;

import gems.data.BadInputException;
import gems.graph.Nodes;
import gems.io.fs.InputFile;
import gems.io.text.DecimalMark;
import gems.io.text.Times;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.api.java.JavaRDD;

/** One file as named columns and rows. Signals, nodes, edges and events are all read through it. */
public interface Table extends Serializable {
  /** The most rows that a sample has. */
  int SAMPLE_ROWS = 1000;

  /** The most columns that a table of nodes, edges, events or single values is taken to have. */
  int NARROW = 200;

  /** What most cells of a column's sample are. A column of missing cells is of numbers. */
  enum Kind {
    NUMBER,
    TIME,
    TEXT;

    public static Kind of(List<String> cells) {
      int[] votes = new int[values().length];
      cells.stream()
          .filter(cell -> !DecimalMark.isMissing(cell))
          .limit(25)
          .forEach(cell -> votes[of(cell).ordinal()]++);
      return Arrays.stream(values())
          .max(Comparator.comparingInt(kind -> votes[kind.ordinal()]))
          .orElseThrow();
    }

    public static Kind of(String cell) {
      return DecimalMark.isNumber(cell) ? NUMBER : Times.isDate(cell) ? TIME : TEXT;
    }
  }

  /**
   * A run of rows that one task can read.
   *
   * @param from where it begins, in the table's own measure
   * @param rows how many it holds, or {@link #UNKNOWN}
   * @param exact whether {@code rows} is more than an estimate
   */
  record Slice(long from, long to, long rows, boolean exact) implements Serializable {
    public static final long UNKNOWN = -1;

    /** Runs of {@code step} rows, measured in rows. */
    public static List<Slice> cut(long rows, long step) {
      return LongStream.iterate(0, from -> from < rows, from -> from + step)
          .mapToObj(
              from ->
                  new Slice(from, Math.min(rows, from + step), Math.min(step, rows - from), true))
          .toList();
    }
  }

  /** A cursor, which starts before the first row. */
  interface Rows extends Closeable {
    boolean next() throws IOException;

    /** A cell as text; empty if it has no value. */
    String text(int column);

    /** A cell as a finite number, or NaN if it is missing. Anything else is refused. */
    double number(int column);

    /** Stores the {@link #number} of each of some columns. One of −1 is missing. */
    default void numbers(int[] columns, double[] into, int at) {
      for (int i = 0; i < columns.length; i++) {
        into[at + i] = columns[i] < 0 ? Double.NaN : number(columns[i]);
      }
    }

    /** As {@link #number}, but infinite in place of a refusal. */
    default double numberOrInvalid(int column) {
      try {
        return number(column);
      } catch (BadInputException e) {
        return DecimalMark.INVALID;
      }
    }

    /** The file and the line of this row, if the format has such. For errors only. */
    default String place() {
      return "";
    }

    /** An error that names this row's cell. */
    BadInputException refuse(int column, String cause);

    /** A cell that must not be empty. */
    default String id(int column) {
      String id = text(column);
      if (id.isEmpty()) {
        throw refuse(column, "the cell is empty.");
      }
      return id;
    }
  }

  InputFile file();

  /** The names of the columns. Without a header they count from 0. */
  List<String> columns();

  /** The table in order. */
  List<Slice> slices();

  /** Reads a slice. Only the given columns may be asked for. */
  Rows open(Slice slice, int[] columns) throws IOException;

  /** The first cells of a column. For the driver only. */
  default List<String> sample(int column) {
    List<String> cells = new ArrayList<>();
    for (Slice slice : slices().stream().limit(1).toList()) {
      try (Rows rows = open(slice, new int[] {column})) {
        while (cells.size() < SAMPLE_ROWS && rows.next()) {
          cells.add(rows.text(column));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return cells;
  }

  default Kind kind(int column) {
    return Kind.of(sample(column));
  }

  /** The first rows, if reading them is cheap and can show a mistake. */
  default Optional<Slice> head() {
    return Optional.empty();
  }

  /** The columns that the file itself declares to be its index. */
  default List<String> indexColumns() {
    return List.of();
  }

  /** The first column of an array, whose cells are nodes for certain; -1 if there is no array. */
  default int arrayStart() {
    return -1;
  }

  /** Whether the format declares the columns' names, so that none can be a row of data. */
  default boolean isTyped() {
    return false;
  }

  /**
   * Lets tasks open their slices, where those lie in Spark and not in a file.
   *
   * @param tasks a partition for each slice, in their order
   */
  default <T> JavaRDD<T> withSlices(JavaRDD<T> tasks) {
    return tasks;
  }

  /** The nodes of the array, if the file gives their places. */
  default Optional<Nodes> nodes() {
    return Optional.empty();
  }

  /** This table with its first line as a row, if it is of a format that may lack a header. */
  default Optional<Table> withoutHeader() {
    return Optional.empty();
  }

  /** Reads the numbers of the first rows, so that a mistake shows before Spark starts. */
  default void checkHead(int[] columns) {
    head()
        .ifPresent(
            head -> forEach(head, columns, row -> Arrays.stream(columns).forEach(row::number)));
  }

  /** An error that names the file. */
  default BadInputException refuse(String format, Object... arguments) {
    return file().location().refuse(format, arguments);
  }

  /** Visits every row on this machine. */
  default void forEach(int[] columns, Consumer<Rows> visitor) {
    slices().forEach(slice -> forEach(slice, columns, visitor));
  }

  /** Visits the rows of a slice. */
  default void forEach(Slice slice, int[] columns, Consumer<Rows> visitor) {
    try (Rows rows = open(slice, columns)) {
      while (rows.next()) {
        visitor.accept(rows);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The names 0, 1, 2 and so on. */
  static List<String> numbered(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }
}
