package gems.ml;

import gems.data.BadInputException;
import gems.data.Signals;
import gems.ml.BatchCoder.Output;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.VectorUDT;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Lets functions of one row work on many rows at a time, as the kernels need.
 *
 * <p>Spark drops a function whose column no query uses, and pushes filters past it, but shows it
 * only one row. So {@link ReadAheadStrategy} puts this pass under it, which computes nothing: it
 * reads a batch, and hands its rows on one by one. The first time that a function is asked for the
 * row just handed on, it does the whole batch. Asked for any other vector, it does that one alone.
 * Either way the result is that of the row by itself.
 */
final class ReadAhead implements Iterator<InternalRow> {
  private static final int BATCH_CELLS = 1 << 20;
  private static final int FEWEST_ROWS = 16;
  private static final int MOST_ROWS = 256;
  private static final VectorUDT VECTOR = new VectorUDT();

  /** The pass that last handed on a row in this thread. */
  private static final ThreadLocal<ReadAhead> CURRENT = new ThreadLocal<>();

  private final Iterator<InternalRow> source;
  private final int[] columns;
  private final int mostRows;
  private final List<ReadRow> rows = new ArrayList<>();
  private final Map<Use, Members> members = new HashMap<>();
  private int current = -1;

  /** A coder, on one of the columns. */
  private record Use(BatchCoder coder, int column) {}

  /** The rows that are done together, ascending, their signals, and the outputs so far. */
  private record Members(int[] rows, Signals signals, Map<Output, List<?>> results) {}

  /** Reads a task's rows, in which the functions' vectors are at the given places. */
  ReadAhead(Iterator<InternalRow> source, int[] columns) {
    this.source = source;
    this.columns = columns;
    TaskContext task = TaskContext.get();
    TaskCompletionListener release = done -> CURRENT.remove();
    task.addTaskCompletionListener(release);
    // The next row of a continuous stream may be long in coming.
    mostRows = "true".equals(task.getLocalProperty("__is_continuous_processing")) ? 1 : MOST_ROWS;
  }

  /** One output for one signal. */
  static Object apply(BatchCoder coder, Output output, Vector vector) {
    ReadAhead pass = CURRENT.get();
    Object known = pass == null ? null : pass.result(coder, output, vector);
    return known != null ? known : coder.apply(output, coder.nodes().signal(vector)).get(0);
  }

  @Override
  public boolean hasNext() {
    return current + 1 < rows.size() || source.hasNext();
  }

  @Override
  public InternalRow next() {
    if (++current == rows.size()) {
      rows.clear();
      members.clear();
      current = 0;
      long cells = 0;
      do {
        ReadRow read = ReadRow.of(source.next(), columns);
        rows.add(read);
        cells += read.cells();
      } while (rows.size() < mostRows
          && (rows.size() < FEWEST_ROWS || cells < BATCH_CELLS)
          && source.hasNext());
    }
    CURRENT.set(this);
    return rows.get(current).handOn();
  }

  /** Null unless the vector is one of the current row's, and that row is a member. */
  private @Nullable Object result(BatchCoder coder, Output output, Vector vector) {
    int column = current < rows.size() ? rows.get(current).columnOf(vector) : -1;
    if (column < 0) {
      return null;
    }
    Members all = members.computeIfAbsent(new Use(coder, column), this::members);
    int place = Arrays.binarySearch(all.rows(), current);
    return place < 0
        ? null
        : all.results()
            .computeIfAbsent(output, any -> coder.apply(output, all.signals()))
            .get(place);
  }

  /**
   * A bad row is left out, to fail only if it is asked for. So is a row with a wild cell, since
   * that verdict depends on the company.
   */
  private Members members(Use use) {
    BatchCoder coder = use.coder();
    Signals[] tame =
        rows.stream().map(row -> tame(coder, row.vectors()[use.column()])).toArray(Signals[]::new);
    Members all =
        joined(coder, tame, IntStream.range(0, tame.length).filter(row -> tame[row] != null));
    return coder.isTame(all.signals())
        ? all
        : joined(coder, tame, Arrays.stream(all.rows()).filter(row -> coder.isUsual(tame[row])));
  }

  private static @Nullable Signals tame(BatchCoder coder, @Nullable Vector vector) {
    try {
      Signals signal = vector == null ? null : coder.nodes().signal(vector);
      return signal != null && coder.isTame(signal) ? signal : null;
    } catch (BadInputException refusedLater) {
      return null;
    }
  }

  private static Members joined(BatchCoder coder, Signals[] signals, IntStream chosen) {
    int[] places = chosen.toArray();
    return new Members(
        places,
        Signals.join(
            coder.nodes().size(), Arrays.stream(places).mapToObj(row -> signals[row]).toList()),
        new EnumMap<>(Output.class));
  }

  /** A row, its vectors, and where it was read, which {@code input_file_name} asks the thread. */
  private record ReadRow(
      InternalRow row, @Nullable Vector[] vectors, String file, long start, long length) {
    static ReadRow of(InternalRow row, int[] columns) {
      return new ReadRow(
          row.copy(),
          Arrays.stream(columns)
              .mapToObj(at -> row.isNullAt(at) ? null : VECTOR.deserialize(row.get(at, VECTOR)))
              .toArray(Vector[]::new),
          InputFileBlockHolder.getInputFilePath().toString(),
          InputFileBlockHolder.getStartOffset(),
          InputFileBlockHolder.getLength());
    }

    long cells() {
      return Arrays.stream(vectors).mapToLong(vector -> vector == null ? 0 : vector.size()).sum();
    }

    /** The first of its vectors with these values, or -1. */
    int columnOf(Vector vector) {
      double[] values = vector.toArray();
      for (int column = 0; column < vectors.length; column++) {
        Vector own = vectors[column];
        if (own != null && Arrays.equals(own.toArray(), values)) {
          return column;
        }
      }
      return -1;
    }

    InternalRow handOn() {
      if (start >= 0) {
        InputFileBlockHolder.set(file, start, length);
      }
      return row;
    }
  }
}
