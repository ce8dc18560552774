package gems.ml;

import gems.data.BadInputException;
import gems.data.Signals;
import gems.ml.BatchCoder.Output;
import gems.spark.SerialisedValue;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * Lets functions of one row work on many rows at a time, as the kernels need.
 *
 * <p>Spark drops a function whose column no query uses, but shows it only one row. A pass over a
 * partition sees many, but is never dropped. So the pass here computes nothing: it reads a batch,
 * and hands its rows on one by one. The first time that a function is asked for the row just handed
 * on, it does the whole batch. Asked for any other vector, as in a stream, it does that one alone.
 * Either way the result is that of the row by itself.
 */
record ReadAhead(Broadcast<SerialisedValue<BatchCoder>> coder) implements Serializable {
  private static final int BATCH_CELLS = 1 << 20;
  private static final int FEWEST_ROWS = 16;
  private static final int MOST_ROWS = 256;

  /** The batch whose rows this thread is handing on. */
  private static final ThreadLocal<Batch> CURRENT = new ThreadLocal<>();

  /** The same rows, read in batches. */
  Dataset<Row> over(Dataset<Row> frame, VectorColumn input) {
    int column = frame.schema().fieldIndex(input.field().name());
    MapPartitionsFunction<Row, Row> pass = rows -> batched(rows, column);
    return RebuiltFrame.of(frame, frame.mapPartitions(pass, Encoders.row(frame.schema())));
  }

  /** One output for one signal. */
  Object apply(Output output, Vector vector) {
    BatchCoder own = coder.value().value();
    Batch batch = CURRENT.get();
    Object known = batch != null && batch.coder == own ? batch.result(output, vector) : null;
    return known != null ? known : own.apply(output, own.nodes().signal(vector)).get(0);
  }

  private Iterator<Row> batched(Iterator<Row> rows, int column) {
    BatchCoder own = coder.value().value();
    int most = Math.max(FEWEST_ROWS, Math.min(MOST_ROWS, BATCH_CELLS / own.nodes().size()));
    TaskCompletionListener release = task -> CURRENT.remove();
    TaskContext.get().addTaskCompletionListener(release);
    return new Iterator<>() {
      private Batch batch = new Batch(own, column);

      @Override
      public boolean hasNext() {
        return batch.hasNext() || rows.hasNext();
      }

      @Override
      public Row next() {
        if (!batch.hasNext()) {
          batch = new Batch(own, column);
          do {
            batch.rows.add(ReadRow.of(rows.next()));
          } while (batch.rows.size() < most && rows.hasNext());
        }
        CURRENT.set(batch);
        return batch.rows.get(++batch.current).handOn();
      }
    };
  }

  /** A row and where it was read, which {@code input_file_name} asks the thread for. */
  private record ReadRow(Row row, String file, long start, long length) {
    static ReadRow of(Row row) {
      return new ReadRow(
          row,
          InputFileBlockHolder.getInputFilePath().toString(),
          InputFileBlockHolder.getStartOffset(),
          InputFileBlockHolder.getLength());
    }

    Row handOn() {
      if (start >= 0) {
        InputFileBlockHolder.set(file, start, length);
      }
      return row;
    }
  }

  private static final class Batch {
    private final BatchCoder coder;
    private final int column;
    private final List<ReadRow> rows = new ArrayList<>();
    private final Map<Output, List<?>> results = new EnumMap<>(Output.class);
    private int current = -1;
    private @Nullable Members members;

    /** The rows that are done together, ascending, and their signals. */
    private record Members(int[] rows, Signals signals) {}

    Batch(BatchCoder coder, int column) {
      this.coder = coder;
      this.column = column;
    }

    boolean hasNext() {
      return current + 1 < rows.size();
    }

    /** Null unless the vector is the current row's, and that row is a member. */
    @Nullable Object result(Output output, Vector vector) {
      if (members == null) {
        members = members();
      }
      Signals signals = members.signals();
      int place = Arrays.binarySearch(members.rows(), current);
      int size = signals.size();
      if (place < 0
          || !Arrays.equals(
              vector.toArray(),
              0,
              vector.size(),
              signals.values(),
              place * size,
              (place + 1) * size)) {
        return null;
      }
      return results.computeIfAbsent(output, any -> coder.apply(output, signals)).get(place);
    }

    /**
     * A bad row is left out, to fail only if it is asked for. So is a row with a wild cell, since
     * that verdict depends on the company.
     */
    private Members members() {
      Signals[] tame = rows.stream().map(read -> tame(read.row())).toArray(Signals[]::new);
      Members all = joined(tame, IntStream.range(0, tame.length).filter(row -> tame[row] != null));
      return coder.isTame(all.signals())
          ? all
          : joined(tame, Arrays.stream(all.rows()).filter(row -> coder.isUsual(tame[row])));
    }

    private @Nullable Signals tame(Row row) {
      try {
        Signals signal = row.isNullAt(column) ? null : coder.nodes().signal(row.getAs(column));
        return signal != null && coder.isTame(signal) ? signal : null;
      } catch (BadInputException refusedLater) {
        return null;
      }
    }

    private Members joined(Signals[] signals, IntStream chosen) {
      int[] places = chosen.toArray();
      return new Members(
          places,
          Signals.join(
              coder.nodes().size(), Arrays.stream(places).mapToObj(row -> signals[row]).toList()));
    }
  }
}
