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
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Tells how unusual signals are, and at which nodes. Safe for use by several threads. */
public final class Scorer implements Serializable {
  private static final long serialVersionUID = 1L;

  /** How many nodes a score names, unless another number is asked for. */
  public static final int USUAL_NODES = 3;

  private final Scaling scaling;
  private final Restorer restorer;
  private final AnomalyStatistics symptoms;
  private final ScoreScale scale;
  private final TrustedCells trusted;

  /** Refuses a model that was not calibrated. */
  public Scorer(Model model) {
    Calibration.require(model, "score signals");
    scaling = model.scaling();
    restorer = new Restorer(model, Part.ALL);
    symptoms = new AnomalyStatistics(model);
    scale = ScoreScale.fromArrays(model.parts().part(ScoreScale.PART));
    trusted = new TrustedCells(model);
  }

  /** A score for each signal, with {@link #USUAL_NODES} nodes. */
  public List<Score> score(Signals signals) {
    return score(signals, USUAL_NODES);
  }

  /**
   * A score for each signal, with at most {@code nodes} nodes. Gaps are never held against it, nor
   * are nodes that the model never saw.
   */
  public List<Score> score(Signals signals, int nodes) {
    Signals seen = trusted.withoutUnseen(signals);
    Signals tame = trusted.of(signals);
    List<Score> scores = scoreAll(tame, nodes);
    for (int signal = 0; tame.values() != seen.values() && signal < scores.size(); signal++) {
      if (!Arrays.equals(seen.row(signal), tame.row(signal))) {
        scores.set(
            signal,
            withWild(scores.get(signal), seen.row(signal), tame.slice(signal, signal + 1), nodes));
      }
    }
    return scores;
  }

  /**
   * Adds a signal's wild cells to the score that it has without them. They decide the score and are
   * blamed first, but move no other node's expected value.
   */
  private Score withWild(Score others, double[] given, Signals tame, int most) {
    double[] expected = scaling.undo(restorer.fill(bounded(tame))).values();
    Map<Integer, Double> blamed = new LinkedHashMap<>();
    IntStream.range(0, given.length)
        .filter(node -> !Double.isNaN(given[node]) && Double.isNaN(tame.values()[node]))
        .boxed()
        .sorted(Comparator.comparingDouble(node -> -Math.abs(given[node] - expected[node])))
        .forEach(node -> blamed.put(node, given[node] - expected[node]));
    for (int i = 0; i < others.nodes().length; i++) {
      blamed.put(others.nodes()[i], others.deviations()[i]);
    }
    double value = scoreAll(new Signals(given.length, given), 0).get(0).value();
    return new Score(
        others.value() > value ? others.value() : value,
        blamed.keySet().stream().limit(most).mapToInt(node -> node).toArray(),
        blamed.values().stream().limit(most).mapToDouble(deviation -> deviation).toArray());
  }

  /** In the model's units, and no further out than floats can work with. */
  private float[] bounded(Signals signals) {
    double[] values = signals.values().clone();
    double most = Restorer.MOST_VALUE * scaling.scale();
    for (int cell = 0; cell < values.length; cell++) {
      double mean = scaling.mean()[cell % signals.size()];
      if (Math.abs(values[cell] - mean) > most && Double.isFinite(values[cell])) {
        values[cell] = mean + Math.copySign(most, values[cell] - mean);
      }
    }
    return scaling.apply(new Signals(signals.size(), values));
  }

  private List<Score> scoreAll(Signals signals, int nodes) {
    List<Score> scores = new ArrayList<>();
    int size = signals.size();
    int step = Experts.batch(size);
    for (int first = 0; first < signals.count(); first += step) {
      float[] scaled = bounded(signals.slice(first, Math.min(signals.count(), first + step)));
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
