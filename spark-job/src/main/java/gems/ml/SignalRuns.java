package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.spark.SerialisedValue;
import gems.time.Timeline;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * A vector column as training and the tasks take it: a bounded run of signals in each partition, in
 * row order, however large the DataFrame's partitions are. The DataFrame is computed once, so a
 * source that gives other rows each time cannot disagree with itself between passes.
 */
final class SignalRuns implements AutoCloseable {
  private static final int RUN_CELLS = 1 << 22;
  private static final List<String> TYPES_OF_TIMES =
      List.of("date", "timestamp", "timestamp_ntz", "string");

  /**
   * Some neighbouring rows.
   *
   * @param times in milliseconds, if there is a column of them
   * @param rows all their cells, if those are kept
   */
  record Run(Signals signals, long[] times, List<Object[]> rows) implements Serializable {
    static Run join(int size, List<Run> runs) {
      return new Run(
          Signals.join(size, runs.stream().map(Run::signals).toList()),
          runs.stream().flatMapToLong(run -> Arrays.stream(run.times)).toArray(),
          runs.stream().flatMap(run -> run.rows.stream()).toList());
    }
  }

  /**
   * How rows are read.
   *
   * @param place that of the vector in a row
   * @param kept how many of a row's first cells are kept; if none, a null vector is refused
   * @param timed whether its last cell is its time
   */
  private record Reading(String column, int size, int place, int kept, boolean timed)
      implements Serializable {
    Iterator<SerialisedValue<Run>> cut(Iterator<Row> rows) {
      return new Iterator<>() {
        @Override
        public boolean hasNext() {
          return rows.hasNext();
        }

        @Override
        public SerialisedValue<Run> next() {
          List<Run> run = new ArrayList<>();
          do {
            run.add(read(rows.next()));
          } while (run.size() < RUN_CELLS / size && rows.hasNext());
          return new SerialisedValue<>(Run.join(size, run));
        }
      };
    }

    private Run read(Row row) {
      return new Run(
          new Signals(
              size,
              VectorColumn.values(
                  kept > 0 && row.isNullAt(place)
                      ? VectorColumn.gaps(size)
                      : vector(row, place, column),
                  size,
                  column)),
          timed ? new long[] {time(row)} : new long[0],
          kept > 0
              ? List.<Object[]>of(IntStream.range(0, kept).mapToObj(row::get).toArray())
              : List.of());
    }
  }

  private final JavaRDD<SerialisedValue<Run>> runs;
  private final int size;
  private final boolean timed;

  private SignalRuns(Dataset<?> frame, Column cells, String timeColumn, Reading reading) {
    size = reading.size();
    timed = reading.timed();
    runs =
        frame
            .select(
                timed ? new Column[] {cells, clockTimes(frame, timeColumn)} : new Column[] {cells})
            .javaRDD()
            .mapPartitions(reading::cut)
            .persist(StorageLevel.MEMORY_AND_DISK());
  }

  /** The signals alone. The name of the column of times is empty if there is none. */
  static SignalRuns of(Dataset<?> frame, VectorColumn column, int size, String timeColumn) {
    Reading reading = new Reading(column.field().name(), size, 0, 0, !timeColumn.isEmpty());
    return new SignalRuns(frame, column.column(), timeColumn, reading);
  }

  /** The same with the whole rows. A null vector is a signal of gaps. */
  static SignalRuns withRows(Dataset<?> frame, ColumnNodes nodes, String timeColumn) {
    Reading reading =
        new Reading(
            nodes.column(),
            nodes.size(),
            frame.schema().fieldIndex(nodes.column()),
            frame.schema().size(),
            !timeColumn.isEmpty());
    return new SignalRuns(frame, functions.col("*"), timeColumn, reading);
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
    return vector(first.get(0), 0, column.field().name()).size();
  }

  /** The signals in each run; no runs if there are no rows. */
  List<Integer> counts() {
    return runs.map(run -> run.value().signals().count()).collect();
  }

  /** Short runs are joined, since a few signals cannot tell which of their cells are wild. */
  JavaRDD<Run> oneEach(List<Integer> counts) {
    if (counts.isEmpty()) {
      throw new BadInputException("The DataFrame has no rows.");
    }
    int[] blocks = new int[counts.size()];
    long signals = counts.get(0);
    for (int run = 1; run < blocks.length; run++) {
      boolean joins = (signals + counts.get(run)) * size <= RUN_CELLS;
      blocks[run] = blocks[run - 1] + (joins ? 0 : 1);
      signals = (joins ? signals : 0) + counts.get(run);
    }
    int nodes = size;
    return runs.zipWithIndex()
        .mapToPair(run -> new Tuple2<>(blocks[run._2().intValue()], run))
        .groupByKey(new HashPartitioner(blocks[blocks.length - 1] + 1))
        .map(
            block ->
                Run.join(
                    nodes,
                    StreamSupport.stream(block._2().spliterator(), false)
                        .sorted(Comparator.comparing(run -> run._2()))
                        .map(run -> run._1().value())
                        .toList()));
  }

  /** The rows' timeline; null if they have no times. */
  @Nullable Timeline times(Log log) {
    return timed
        ? Timeline.of(
            runs.map(run -> run.value().times()).collect().stream()
                .flatMapToLong(LongStream::of)
                .toArray(),
            log)
        : null;
  }

  @Override
  public void close() {
    runs.unpersist(false);
  }

  /** As text, since that is on the session's clock whichever type the column has. */
  private static Column clockTimes(Dataset<?> frame, String name) {
    StructField field =
        Arrays.stream(frame.schema().fields())
            .filter(each -> each.name().equalsIgnoreCase(name))
            .findFirst()
            .orElseThrow(() -> BadInputException.of("There is no column '%s' for timeCol.", name));
    if (!TYPES_OF_TIMES.contains(field.dataType().typeName())) {
      throw BadInputException.of(
          "Column '%s', the timeCol, holds %s, not dates or timestamps. timestamp_seconds makes them from numbers.",
          name, field.dataType().simpleString());
    }
    return functions.date_format(VectorColumn.named(name), "yyyy-MM-dd'T'HH:mm:ss.SSS");
  }

  private static long time(Row row) {
    if (row.isNullAt(row.size() - 1)) {
      throw new BadInputException("A row has no time. Drop it, or leave timeCol empty.");
    }
    return Timeline.milliseconds(LocalDateTime.parse(row.getString(row.size() - 1)));
  }

  private static Vector vector(Row row, int place, String column) {
    if (row.isNullAt(place)) {
      throw BadInputException.of(
          "Column '%s' has a null. Drop that row, or mark missing cells with NaN.", column);
    }
    return row.getAs(place);
  }
}
