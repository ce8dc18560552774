package gems.cli;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Shared;
import gems.io.input.LabelledSignals;
import gems.io.output.Column;
import gems.model.Model;
import gems.spark.SparkPartitions;
import gems.tasks.Score;
import gems.tasks.Scorer;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.storage.StorageLevel;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Writes how unusual each signal is, and prints the most unusual. */
@CommandLine.Command(
    name = "score",
    description = {
      "Tell how unusual each signal is, and at which nodes.",
      "One normal signal in 10 scores above 1, and one in 100 above 2."
    },
    footer = {
      "",
      "Example:",
      "  gems score --model model --signals today.csv --output scores.csv --top-nodes 5"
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

  /** Makes the rows of the table on the executors. */
  private record Rows(Scorer scorer, List<String> ids, int named) implements Serializable {
    Iterator<Object[]> of(LabelledSignals block) {
      List<Score> scores = scorer.score(block.signals(), named);
      return IntStream.range(0, scores.size())
          .mapToObj(i -> row(block.labels().get(i), scores.get(i)))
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
  Job prepare(Model model) {
    if (topNodes < 0) {
      throw BadInputException.of("--top-nodes must be at least 0, not %d.", topNodes);
    }
    Rows maker =
        new Rows(new Scorer(model), model.nodes().ids(), Math.min(topNodes, model.nodes().size()));
    List<Column> columns = new ArrayList<>(List.of(Column.text("signal"), Column.number("score")));
    for (int i = 1; i <= maker.named(); i++) {
      columns.addAll(List.of(Column.text("node" + i), Column.number("deviation" + i)));
    }
    return (source, target, scope) -> {
      Shared<Rows> shared = scope.share(new SparkPartitions<>(source.signals()), maker);
      JavaRDD<Object[]> rows =
          source
              .blocks()
              .flatMap(block -> shared.get().of(block))
              .persist(StorageLevel.MEMORY_AND_DISK());
      try {
        target.write(columns, rows);
        print(rows.filter(row -> row[1] != null).top(PRINTED, new ByScore()));
      } finally {
        rows.unpersist(false);
      }
    };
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
