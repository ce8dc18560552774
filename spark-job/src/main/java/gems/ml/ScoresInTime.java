package gems.ml;

import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.tasks.SequenceScorer;
import gems.time.Timeline;
import java.util.List;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;

/** Scores each row of a batch by the earlier ones, as {@code gems score} does. */
record ScoresInTime(Model model, ColumnNodes nodes) implements SequenceTask.Work {
  /** Whether a model's Params speak of time. */
  static boolean areAskedOf(Params stage) {
    Settings given = DeclaredParams.read(stage, DeclaredParams.SEQUENCE);
    return given.is(TimeSettings.TIME, "rows")
        || given.is(TimeSettings.TIME, "auto") && !given.get(DeclaredParams.TIME_COL).isEmpty();
  }

  @Override
  public Partitions<List<Object[]>> on(
      Partitions<Signals> given, @Nullable Timeline times, Scope scope) {
    Shared<ColumnNodes> match = scope.share(given, nodes);
    Partitions<Signals> signals =
        given.map((partition, part) -> match.get().toModel().rearrange(part));
    Partitions<List<Score>> scores;
    if (times != null) {
      scores = new SequenceScorer(model).score(signals, times, 0, scope);
    } else {
      Shared<Scorer> scorer = scope.share(given, new Scorer(model));
      scores = signals.map((partition, part) -> scorer.get().score(part, 0));
    }
    return scores.map(
        (partition, part) -> part.stream().map(score -> new Object[] {score.value()}).toList());
  }
}
