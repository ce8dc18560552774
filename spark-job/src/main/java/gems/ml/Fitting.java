package gems.ml;

import gems.data.BadInputException;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.model.Model;
import gems.quality.BlockFindings;
import gems.quality.Findings;
import gems.quality.Precedent;
import gems.spark.SerialisedValue;
import gems.spark.SparkTraining;
import gems.train.Training;
import java.util.List;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Dataset;

/** Learns a model from a DataFrame, as an estimator's Params say. */
final class Fitting {
  private Fitting() {}

  static Model learn(Params stage, Dataset<?> frame) {
    SparkContext context = ClassicSession.contextOf(frame);
    if (frame.isStreaming()) {
      throw BadInputException.of(
          "%s cannot be fitted to a stream. Fit it to a batch; the model then transforms streams.",
          stage.getClass().getSimpleName());
    }
    return DeclaredParams.SPELLING.call(() -> learn(stage, frame, context));
  }

  private static Model learn(Params stage, Dataset<?> frame, SparkContext context) {
    VectorColumn column = VectorColumn.features(stage, frame.schema());
    Nodes nodes =
        column
            .ids(DeclaredParams.given(stage, DeclaredParams.NODE_IDS))
            .map(Nodes::named)
            .orElseGet(() -> Nodes.numbered(SignalRuns.size(frame, column)));
    if (nodes.size() == 0) {
      throw BadInputException.of(
          "The vectors of column '%s' have no entries.", column.field().name());
    }
    String timeColumn = DeclaredParams.value(stage, DeclaredParams.TIME_COL);
    try (StageLog log = new StageLog(stage, context);
        SignalRuns runs = SignalRuns.of(frame, column, nodes.size(), timeColumn)) {
      Training.Inputs inputs =
          new TrainingInputs(stage, context.hadoopConfiguration(), log)
              .over(nodes.ids())
              .withTimes(runs.times(log));
      JavaRDD<Signals> signals = runs.oneEach(runs.counts()).map(SignalRuns.Run::signals);
      List<BlockFindings> blocks =
          signals
              .map(
                  block ->
                      new SerialisedValue<>(BlockFindings.of(block, List.of(), Precedent.NONE)))
              .collect()
              .stream()
              .map(SerialisedValue::value)
              .toList();
      Findings.of(blocks, nodes.ids())
          .warnings()
          .forEach(warning -> log.say("Warning: %s: %s", column.field().name(), warning));
      return SparkTraining.train(
          signals, inputs, DeclaredParams.read(stage, Training.SETTINGS), log);
    }
  }
}
