package gems.cli;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.io.input.LabelledSignals;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.model.Model;
import gems.settings.Setting;
import gems.settings.TimeSettings;
import gems.spark.SparkPartitions;
import gems.tasks.Alarms;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.tasks.SequenceScorer;
import gems.tasks.TimeUse;
import gems.time.Timeline;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Writes how unusual each signal is, and prints the most unusual. */
@CommandLine.Command(
    name = "score",
    description = {
      "Tell how unusual each signal is, and at which nodes.",
      "One normal signal in 10 scores above 1, and one in 100 above 2.",
      "Signals in time are judged by themselves and earlier ones, never by later ones."
    },
    footer = {
      "",
      "Example:",
      "  gems score --model model --signals today.csv --output scores.csv --alarms alarms.csv"
    })
final class ScoreCommand extends TaskCommand {
  private static final int PRINTED = 5;

  @Option(
      names = "--top-nodes",
      paramLabel = "N",
      order = 30,
      description =
          "How many of the nodes most responsible to name. Default: " + Scorer.USUAL_NODES + ".")
  int topNodes = Scorer.USUAL_NODES;

  @Option(
      names = "--alarms",
      paramLabel = "PATH",
      order = 21,
      description = "Where to write each run of alarms as an event: start, end, peak and nodes.")
  @Nullable String alarms;

  @Option(
      names = "--threshold",
      paramLabel = "SCORE",
      order = 31,
      description =
          "For --alarms: a score above this is an alarm. Default: " + Alarms.USUAL_THRESHOLD + ".")
  double threshold = Alarms.USUAL_THRESHOLD;

  /** Makes the rows of the table on the executors. */
  private record Rows(List<String> ids, int named) implements Serializable {
    Iterator<Object[]> of(AlarmTable.Scored block) {
      return IntStream.range(0, block.scores().size())
          .mapToObj(i -> row(block.labels().get(i), block.scores().get(i)))
          .iterator();
    }

    private Object[] row(String label, Score score) {
      Object[] row = new Object[2 + 2 * named];
      row[0] = label;
      if (!Double.isNaN(score.value())) {
        row[1] = score.value();
      }
      for (int i = 0; i < score.nodes().length; i++) {
        row[2 + 2 * i] = ids.get(score.nodes()[i]);
        row[3 + 2 * i] = score.deviations()[i];
      }
      return row;
    }
  }

  /** Orders rows by their score. */
  private record ByScore() implements Comparator<Object[]>, Serializable {
    @Override
    public int compare(Object[] first, Object[] second) {
      return Double.compare((Double) first[1], (Double) second[1]);
    }
  }

  @Override
  List<Setting<?>> declaredSettings() {
    return List.of(TimeSettings.TIME);
  }

  @Override
  Job prepare(Model model) {
    if (topNodes < 0) {
      throw BadInputException.of("--top-nodes must be at least 0, not %d.", topNodes);
    }
    Scorer byRow = new Scorer(model);
    TimeUse.check(model, settings());
    int named = Math.min(topNodes, model.nodes().size());
    AlarmTable events = new AlarmTable(new Alarms(threshold), model.nodes().ids(), named);
    return (source, target, scope) -> {
      TableWriter eventTarget =
          alarms == null ? null : output.beside(this, source, "--alarms", alarms);
      if (eventTarget != null && alarms != null) {
        eventTarget.checkHolds(events.columns());
      }
      Partitions<LabelledSignals> blocks = new SparkPartitions<>(source.blocks());
      Timeline times =
          TimeUse.of(
              model,
              settings(),
              () -> signals.times(this, source, settings()),
              () ->
                  blocks.map((partition, block) -> (long) block.labels().size()).reduce(Long::sum),
              log());
      Partitions<AlarmTable.Scored> scored =
          scope.cache(
              times == null
                  ? byRow(blocks, scope.share(blocks, byRow), named)
                  : inTime(scope.cache(blocks), model, times, named, scope));
      write(scored, new Rows(model.nodes().ids(), named), target, scope);
      if (eventTarget != null && alarms != null) {
        log().say("Wrote %d events to %s.", events.write(scored, times, eventTarget), alarms);
      }
    };
  }

  private static Partitions<AlarmTable.Scored> byRow(
      Partitions<LabelledSignals> blocks, Shared<Scorer> scorer, int named) {
    return blocks.map(
        (partition, block) ->
            new AlarmTable.Scored(block.labels(), scorer.get().score(block.signals(), named)));
  }

  private static Partitions<AlarmTable.Scored> inTime(
      Partitions<LabelledSignals> blocks, Model model, Timeline times, int named, Scope scope) {
    return blocks.zip(
        new SequenceScorer(model)
            .score(blocks.map((partition, block) -> block.signals()), times, named, scope),
        (block, scores) -> new AlarmTable.Scored(block.labels(), scores));
  }

  private void write(
      Partitions<AlarmTable.Scored> scored, Rows maker, TableWriter target, Scope scope)
      throws IOException {
    List<Column> columns = new ArrayList<>(List.of(Column.text("signal"), Column.number("score")));
    for (int i = 1; i <= maker.named(); i++) {
      columns.addAll(List.of(Column.text("node" + i), Column.number("deviation" + i)));
    }
    Shared<Rows> shared = scope.share(scored, maker);
    JavaRDD<Object[]> rows = SparkPartitions.rdd(scored).flatMap(block -> shared.get().of(block));
    target.write(columns, rows);
    print(rows.filter(row -> row[1] != null).top(PRINTED, new ByScore()));
  }

  private void print(List<Object[]> worst) {
    Log result = out()::println;
    result.say("most unusual:");
    for (Object[] row : worst) {
      result.say(
          "%8.2f  %s%s", row[1], row[0], row.length > 2 && row[2] != null ? "  at " + row[2] : "");
    }
  }
}
