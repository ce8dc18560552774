package gems.tasks;

import gems.data.Signals;
import gems.gaussian.FilledSample;
import gems.linalg.Largest;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Tells how unusual signals are, and at which nodes. Safe for use by several threads. */
public final class Scorer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How many nodes a score names, unless another number is asked for. */
  public static final int USUAL_NODES = 3;

  private final Scaling scaling;
  private final Restorer restorer;
  private final AnomalyStatistics symptoms;
  private final ScoreScale scale;

  /** Refuses a model that was not calibrated. */
  public Scorer(Model model) {
    Calibration.require(model, "score signals");
    scaling = model.scaling();
    restorer = new Restorer(model, Part.ALL);
    symptoms = new AnomalyStatistics(model);
    scale = ScoreScale.fromArrays(model.parts().part(ScoreScale.PART));
  }

  /** A score for each signal, with {@link #USUAL_NODES} nodes. */
  public List<Score> score(Signals signals) {
    return score(signals, USUAL_NODES);
  }

  /** A score for each signal, with at most {@code nodes} nodes. Gaps are never held against it. */
  public List<Score> score(Signals signals, int nodes) {
    List<Score> scores = new ArrayList<>();
    int size = signals.size();
    int step = Experts.batch(size);
    for (int first = 0; first < signals.count(); first += step) {
      float[] scaled = scaling.apply(signals.slice(first, Math.min(signals.count(), first + step)));
      for (int i = 0; i < scaled.length; i++) {
        scaled[i] = Math.max(-Restorer.MOST_VALUE, Math.min(Restorer.MOST_VALUE, scaled[i]));
      }
      AnomalyStatistics.Findings findings =
          symptoms.examine(new FilledSample(size, scaled, restorer.fill(scaled)));
      for (int signal = 0; signal < findings.signs().length; signal++) {
        scores.add(score(findings, signal, size, nodes));
      }
    }
    return scores;
  }

  private Score score(AnomalyStatistics.Findings findings, int signal, int size, int most) {
    double[] signs = findings.signs()[signal];
    if (Double.isNaN(signs[0])) {
      return new Score(Double.NaN, new int[0], new double[0]);
    }
    int start = signal * size;
    boolean inPattern = scale.worst(signs) == AnomalyStatistics.SIGNS - 1;
    float[] sizes = findings.blame(start, size, inPattern);
    int[] nodes =
        Arrays.stream(Largest.positions(sizes, 0, size, most))
            .boxed()
            .sorted(Comparator.comparingDouble(node -> -sizes[node]))
            .mapToInt(Integer::intValue)
            .toArray();
    double[] deviations =
        Arrays.stream(nodes)
            .mapToDouble(node -> findings.deviation(start + node, inPattern) * scaling.scale())
            .toArray();
    return new Score(scale.score(signs), nodes, deviations);
  }
}
