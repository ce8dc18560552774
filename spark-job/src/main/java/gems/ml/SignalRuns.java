package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.time.Timeline;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.StreamSupport;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A vector column as training takes it: a bounded run of signals in each partition, in row order,
 * however large the DataFrame's partitions are. The DataFrame is computed once, so a source that
 * gives other rows each time cannot disagree with itself between passes.
 */
final class SignalRuns implements AutoCloseable {
  private static final int RUN_CELLS = 1 << 22;

  /** Each run is its values, and then its times in milliseconds, if there are any. */
  private final JavaRDD<double[][]> runs;

  private final int size;

  /** Starts no job. The name of the column of times is empty if there is none. */
  SignalRuns(Dataset<?> frame, VectorColumn column, int size, String timeColumn) {
    String name = column.field().name();
    this.size = size;
    runs =
        frame
            .select(
                timeColumn.isEmpty()
                    ? new Column[] {column.column()}
                    : new Column[] {column.column(), clockTimes(frame, timeColumn)})
            .javaRDD()
            .mapPartitions(rows -> cut(rows, size, name))
            .persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** The length of the column's vectors, from its metadata or else its first row. */
  static int size(Dataset<?> frame, VectorColumn column) {
    if (column.size() >= 0) {
      return column.size();
    }
    List<Row> first = frame.select(column.column()).takeAsList(1);
    if (first.isEmpty()) {
      throw new BadInputException("The DataFrame has no rows.");
    }
    return vector(first.get(0), column.field().name()).size();
  }

  /** Short runs are joined, since a few signals cannot tell which of their cells are wild. */
  JavaRDD<Signals> oneEach() {
    List<Integer> lengths = runs.map(run -> run[0].length).collect();
    if (lengths.isEmpty()) {
      throw new BadInputException("The DataFrame has no rows.");
    }
    int[] blocks = new int[lengths.size()];
    long cells = lengths.get(0);
    for (int run = 1; run < blocks.length; run++) {
      boolean joins = cells + lengths.get(run) <= RUN_CELLS;
      blocks[run] = blocks[run - 1] + (joins ? 0 : 1);
      cells = (joins ? cells : 0) + lengths.get(run);
    }
    int nodes = size;
    return runs.zipWithIndex()
        .mapToPair(run -> new Tuple2<>(blocks[run._2().intValue()], run))
        .groupByKey(new HashPartitioner(blocks[blocks.length - 1] + 1))
        .map(
            block ->
                Signals.join(
                    nodes,
                    StreamSupport.stream(block._2().spliterator(), false)
                        .sorted(Comparator.comparing(run -> run._2()))
                        .map(run -> new Signals(nodes, run._1()[0]))
                        .toList()));
  }

  /** The rows' timeline; null if they have no times. */
  @Nullable Timeline times(Log log) {
    long[] times =
        runs.map(run -> run[1]).collect().stream()
            .flatMapToDouble(Arrays::stream)
            .mapToLong(time -> (long) time)
            .toArray();
    return Timeline.of(times, log);
  }

  /** As text, since that is on the session's clock whichever type the column has. */
  private static Column clockTimes(Dataset<?> frame, String name) {
    if (Arrays.stream(frame.columns()).noneMatch(name::equalsIgnoreCase)) {
      throw BadInputException.of("There is no column '%s' for timeCol.", name);
    }
    return functions.date_format(VectorColumn.named(name), "yyyy-MM-dd'T'HH:mm:ss.SSS");
  }

  private static long time(Row row) {
    if (row.isNullAt(1)) {
      throw new BadInputException("A row has no time. Drop it, or leave timeCol empty.");
    }
    return Timeline.milliseconds(LocalDateTime.parse(row.getString(1)));
  }

  @Override
  public void close() {
    runs.unpersist(false);
  }

  private static Iterator<double[][]> cut(Iterator<Row> rows, int size, String column) {
    int most = Math.max(1, RUN_CELLS / size);
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return rows.hasNext();
      }

      @Override
      public double[][] next() {
        DoubleStream.Builder times = DoubleStream.builder();
        List<Signals> run = new ArrayList<>();
        do {
          Row row = rows.next();
          if (row.size() > 1) {
            times.add((double) time(row));
          }
          run.add(new Signals(size, VectorColumn.values(vector(row, column), size, column)));
        } while (run.size() < most && rows.hasNext());
        return new double[][] {Signals.join(size, run).values(), times.build().toArray()};
      }
    };
  }

  private static Vector vector(Row row, String column) {
    if (row.isNullAt(0)) {
      throw BadInputException.of(
          "Column '%s' has a null. Drop that row, or mark missing cells with NaN.", column);
    }
    return row.getAs(0);
  }
}
