package gems.ml;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spark.SparkPartitions;
import gems.tasks.TimeUse;
import gems.time.Timeline;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Adds columns that depend on all the rows of a batch, and keeps the rows and their order. The
 * batch is read at once. What the result needs stays cached until Spark finds it out of use.
 */
final class SequenceTask {
  /** Makes the new cells of each row. */
  interface Work {
    /**
     * Starts the work.
     *
     * @param signals in the column's order of nodes
     * @param times null if each row is to be treated by itself
     */
    Partitions<List<Object[]>> on(
        Partitions<Signals> signals, @Nullable Timeline times, Scope scope);
  }

  private final Model model;
  private final ColumnNodes nodes;
  private final Settings settings;
  private final String timeColumn;
  private final Log log;

  /** Takes the stage's {@code timeCol} and {@code time}. */
  SequenceTask(Params stage, Model model, ColumnNodes nodes, Log log) {
    this.model = model;
    this.nodes = nodes;
    this.log = log;
    settings = DeclaredParams.read(stage, DeclaredParams.SEQUENCE);
    timeColumn =
        settings.is(TimeSettings.TIME, "auto") ? settings.get(DeclaredParams.TIME_COL) : "";
    TimeUse.check(model, settings);
    if (!timeColumn.isEmpty() && !TimeUse.knows(model)) {
      log.line(
          "Warning: the model knows nothing of time, so each row is treated by itself. Fit it to 32 rows or more, with timeCol.");
    }
  }

  /** Refuses a stream, unless each row is to be treated by itself. */
  void checkStream() {
    BadInputException refusal =
        new BadInputException(
            "A stream does not show the rows around a row. Set time to none to treat each row by itself, or transform each batch, with earlier rows added, in foreachBatch.");
    TimeUse.of(
        model,
        settings,
        () -> {
          if (timeColumn.isEmpty()) {
            return null;
          }
          throw refusal;
        },
        () -> {
          throw refusal;
        },
        log);
  }

  /** The batch with more columns; {@code schema} has all of them. */
  Dataset<Row> append(Dataset<?> frame, StructType schema, Work work) {
    Scope scope = new Scope();
    try (SignalRuns runs = SignalRuns.withRows(frame, nodes, timeColumn)) {
      List<Integer> counts = runs.counts();
      if (counts.isEmpty()) {
        return RebuiltFrame.of(frame, frame.sparkSession().createDataFrame(List.of(), schema));
      }
      Timeline times =
          TimeUse.of(
              model,
              settings,
              () -> runs.times(log),
              () -> counts.stream().mapToLong(count -> count).sum(),
              log);
      Partitions<SignalRuns.Run> blocks = scope.cache(new SparkPartitions<>(runs.oneEach(counts)));
      // The shuffle is done before its source leaves the cache.
      SparkPartitions.rdd(blocks).count();
      Partitions<List<Object[]>> added =
          work.on(blocks.map((partition, run) -> run.signals()), times, scope);
      JavaRDD<Row> rows =
          SparkPartitions.rdd(blocks.zip(added, SequenceTask::joined)).flatMap(List::iterator);
      return RebuiltFrame.of(frame, frame.sparkSession().createDataFrame(rows, schema));
    } catch (Exception e) {
      // Only then: the result is lazy, and needs all that the scope holds. Spark throws checked
      // exceptions without declaring them.
      scope.close();
      throw e;
    }
  }

  private static List<Row> joined(SignalRuns.Run run, List<Object[]> added) {
    return IntStream.range(0, added.size())
        .mapToObj(
            row -> Stream.concat(Arrays.stream(run.rows().get(row)), Arrays.stream(added.get(row))))
        .map(cells -> RowFactory.create(cells.toArray()))
        .toList();
  }
}
