package gems.spacetime;

import static gems.spacetime.Predictors.BEFORE_LAST;
import static gems.spacetime.Predictors.BOTH;
import static gems.spacetime.Predictors.KINDS;
import static gems.spacetime.Predictors.LAST;
import static gems.spacetime.Predictors.NOW;
import static gems.spacetime.Predictors.PAST;
import static gems.spacetime.Predictors.ROW;
import static gems.spacetime.Predictors.USUAL;
import static gems.spacetime.Predictors.USUAL_LAST;
import static gems.spacetime.Predictors.VIEWS;

import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits {@link Predictors} by {@link StepwiseRegression}, to all columns, and again without each of
 * a few folds of consecutive ones. The regressions are on the values as they are, since a transform
 * or a scale that varies would break linear laws between nodes, which are the best witnesses.
 */
final class PredictorFit {
  static final int FOLDS = 4;

  private static final int MOST_NEIGHBOURS = 40;
  private static final int FEWEST_NEIGHBOURS = 4;
  private static final int ROWS_A_NEIGHBOUR = 12;
  private static final double RIDGE = 1e-5;

  /** A term must lower the squared error by this many times its mean in one row. */
  private static final double PRICE = 25;

  /** A regression for rounded inputs is kept if the others err so many times as much on them. */
  private static final double WORTHWHILE = 1.5;

  private static final SparseVector NO_TERMS = new SparseVector(new int[0], new double[0]);

  private final GaussianFit fit;
  private final int size;
  private final int[] columns;
  private final float[][] centred;
  private final float[][] usual;
  private final Predictors nodes;
  private final double[] steps;
  private final float[] handicaps;
  private final List<List<SparseVector>> terms = new ArrayList<>();

  /**
   * Fits everything.
   *
   * @param given each cell's usual value
   * @param columns those that have a value
   */
  PredictorFit(GaussianFit fit, float[][] given, int[] columns, long seed) {
    this.fit = fit;
    this.columns = columns;
    size = given.length;
    centred = fit.whole().fill(fit.series());
    usual = new float[size][fit.series().length()];
    nodes =
        new Predictors(
            SparseColumns.identity(0),
            new float[0],
            new float[0],
            new float[0],
            new float[size],
            new float[size],
            new float[size],
            new float[size]);
    for (int node = 0; node < size; node++) {
      describe(node, given[node]);
    }
    steps = likelySteps();
    handicaps = new float[(1 + steps.length) * VIEWS * size];
    Arrays.fill(handicaps, VIEWS * size, handicaps.length, Float.POSITIVE_INFINITY);
    for (int fold = 0; fold <= FOLDS; fold++) {
      int count = fold < FOLDS ? VIEWS * size : handicaps.length;
      terms.add(new ArrayList<>(Collections.nCopies(count, NO_TERMS)));
    }
    int[][] neighbours = neighbours(seed);
    for (int node = 0; node < size; node++) {
      regress(node, neighbours[node]);
    }
  }

  /** The predictors that have not seen a fold; for {@link #FOLDS}, those that have seen all. */
  Predictors without(int fold) {
    return nodes.withTerms(SparseColumns.of(KINDS * size + 1, terms.get(fold)), handicaps);
  }

  /** The fold of the column with this rank among those that have a value. */
  int foldOf(int rank) {
    return rank * FOLDS / columns.length;
  }

  private void describe(int node, float[] given) {
    float[] own = fit.series().values()[node];
    int[] seen = Arrays.stream(columns).filter(t -> !Float.isNaN(own[t])).toArray();
    double[] sorted = Arrays.stream(seen).mapToDouble(t -> own[t]).sorted().toArray();
    float mean = (float) Arrays.stream(sorted).average().orElse(0);
    for (int t = 0; t < own.length; t++) {
      centred[node][t] -= mean;
      usual[node][t] = given[t] - mean;
    }
    double variance = Arrays.stream(sorted).map(x -> (x - mean) * (x - mean)).average().orElse(0);
    nodes.mean()[node] = mean;
    nodes.deviation()[node] = fit.isBorrowed(node) ? -1 : (float) Math.sqrt(variance);
    nodes.unexplained()[node] =
        (float)
            Arrays.stream(seen)
                .mapToDouble(t -> (own[t] - given[t]) * (own[t] - given[t]))
                .average()
                .orElse(0);
    nodes.quantum()[node] =
        (float)
            IntStream.range(1, sorted.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .filter(gap -> gap > 0)
                .min()
                .orElse(0);
  }

  /** The decimals that later rows might be rounded to, and that leave most nodes some detail. */
  private double[] likelySteps() {
    double[] deviations =
        IntStream.range(0, size)
            .mapToDouble(node -> nodes.deviation()[node])
            .filter(deviation -> deviation > 0)
            .sorted()
            .toArray();
    double coarsest = deviations.length == 0 ? 0 : deviations[deviations.length / 2] / 4;
    return DoubleStream.of(1e-4, 1e-3, 0.01, 0.1, 1)
        .map(step -> step / fit.scaling().scale())
        .filter(step -> step < coarsest)
        .filter(step -> IntStream.range(0, size).anyMatch(node -> nodes.rounding(node, step) > 0))
        .toArray();
  }

  /** For each node, those that correlate most with it among its parents and children. */
  private int[][] neighbours(long seed) {
    int count =
        Math.max(FEWEST_NEIGHBOURS, Math.min(MOST_NEIGHBOURS, columns.length / ROWS_A_NEIGHBOUR));
    float[][] shapes = new float[size][fit.series().length()];
    for (int node = 0; node < size; node++) {
      float spread = nodes.unexplained()[node];
      for (int i = 0; nodes.deviation()[node] > 0 && spread > 0 && i < columns.length; i++) {
        int t = columns[i];
        shapes[node][t] = (centred[node][t] - usual[node][t]) / (float) Math.sqrt(spread);
      }
    }
    int[][] parents =
        Kinship.of(shapes, fit.whole().spread().persistence(), columns, count, seed).parents();
    List<List<Link>> links = Stream.<List<Link>>generate(ArrayList::new).limit(size).toList();
    for (int node = 0; node < size; node++) {
      for (int other : parents[node]) {
        float strength = Dense.dot(shapes[node], 0, shapes[other], 0, shapes[node].length);
        if (strength != 0) {
          links.get(node).add(new Link(other, Math.abs(strength)));
          links.get(other).add(new Link(node, Math.abs(strength)));
        }
      }
    }
    return links.stream()
        .map(
            own ->
                own.stream()
                    .sorted(Comparator.comparingDouble(link -> -link.strength))
                    .limit(count)
                    .mapToInt(Link::node)
                    .sorted()
                    .toArray())
        .toArray(int[][]::new);
  }

  private record Link(int node, float strength) {}

  private void regress(int node, int[] neighbours) {
    int[] inputs =
        Stream.of(
                Arrays.stream(neighbours),
                Arrays.stream(neighbours).map(other -> LAST * size + other),
                IntStream.of(LAST, BEFORE_LAST, USUAL, USUAL_LAST).map(kind -> kind * size + node),
                IntStream.of(KINDS * size))
            .flatMapToInt(each -> each)
            .sorted()
            .toArray();
    int width = inputs.length + 1;
    float[][] grams = new float[FOLDS][];
    int[] counts = new int[FOLDS];
    for (int fold = 0; fold < FOLDS; fold++) {
      int own = fold;
      int[] targets =
          IntStream.range(0, columns.length)
              .filter(rank -> foldOf(rank) == own && rank > 1)
              .map(rank -> columns[rank])
              .filter(t -> !Float.isNaN(fit.series().values()[node][t]))
              .toArray();
      grams[fold] = gram(inputs, node, targets);
      counts[fold] = targets.length;
    }
    for (int left = 0; left <= FOLDS; left++) {
      float[] gram = new float[width * width];
      int count = 0;
      for (int fold = 0; fold < FOLDS; fold++) {
        if (fold != left) {
          Dense.axpy(1, grams[fold], 0, gram, 0, gram.length);
          count += counts[fold];
        }
      }
      for (int view = 0; view < VIEWS; view++) {
        terms.get(left).set(view * size + node, solve(gram, inputs, view, count));
        if (left == FOLDS && count > 0) {
          allowForRounding(view * size + node, gram, inputs, count);
        }
      }
    }
  }

  /**
   * Adds regressions for rounded inputs. One that leans on a node's fourth digit is useless once
   * that is gone, though other nodes could have told nearly as much.
   */
  private void allowForRounding(int channel, float[] exact, int[] inputs, int count) {
    int width = inputs.length + 1;
    SparseVector best = terms.get(FOLDS).get(channel);
    double first = squaredError(exact, inputs, best);
    for (int set = 1; set <= steps.length; set++) {
      float[] rounded = exact.clone();
      for (int i = 0; i < width; i++) {
        int input = i < inputs.length ? inputs[i] : channel % size;
        if (input / size < USUAL) {
          rounded[i * (width + 1)] +=
              (float) (count * nodes.rounding(input % size, steps[set - 1]));
        }
      }
      double before = squaredError(rounded, inputs, best);
      if (before > WORTHWHILE * first) {
        SparseVector other = solve(rounded, inputs, channel / size, count);
        if (before > WORTHWHILE * squaredError(rounded, inputs, other)) {
          int column = set * VIEWS * size + channel;
          best = other;
          terms.get(FOLDS).set(column, other);
          handicaps[column] =
              (float) (Math.max(0, squaredError(exact, inputs, other) - first) / count);
        }
      }
    }
  }

  /** Of a regression, over the columns that a Gram matrix sums. */
  private static double squaredError(float[] gram, int[] inputs, SparseVector weights) {
    int width = inputs.length + 1;
    int[] at = Arrays.stream(weights.indices()).map(i -> Arrays.binarySearch(inputs, i)).toArray();
    double sum = gram[width * width - 1];
    for (int i = 0; i < at.length; i++) {
      double inner = -2.0 * gram[at[i] * width + width - 1];
      for (int j = 0; j < at.length; j++) {
        inner += (double) gram[at[i] * width + at[j]] * weights.values()[j];
      }
      sum += inner * weights.values()[i];
    }
    return Math.max(0, sum);
  }

  /** Of some inputs and then the node, over some columns. */
  private float[] gram(int[] inputs, int node, int[] targets) {
    int width = inputs.length + 1;
    if (targets.length == 0) {
      return new float[width * width];
    }
    float[] rows = new float[width * targets.length];
    for (int row = 0; row < width; row++) {
      int input = row < inputs.length ? inputs[row] : node;
      int kind = input / size;
      float[] source = (kind < USUAL ? centred : usual)[input % size];
      int lag = kind < USUAL ? kind : kind - USUAL;
      for (int i = 0; i < targets.length; i++) {
        rows[row * targets.length + i] = kind == KINDS ? 1 : source[targets[i] - lag];
      }
    }
    return Dense.timesTransposed(rows, rows, width, width, targets.length);
  }

  private SparseVector solve(float[] gram, int[] inputs, int view, int count) {
    int width = inputs.length + 1;
    int[] kept =
        IntStream.range(0, width)
            .filter(i -> i == inputs.length || sees(view, inputs[i] / size))
            .toArray();
    float[] part = new float[kept.length * kept.length];
    for (int i = 0; i < kept.length; i++) {
      for (int j = 0; j < kept.length; j++) {
        part[i * kept.length + j] = gram[kept[i] * width + kept[j]];
      }
    }
    double price = PRICE / (count + 2 * PRICE);
    double[] weights =
        new StepwiseRegression(part, kept.length, RIDGE, price / 3).coefficients(price);
    int[] used = IntStream.range(0, weights.length).filter(i -> weights[i] != 0).toArray();
    return new SparseVector(
        Arrays.stream(used).map(i -> inputs[kept[i]]).toArray(),
        Arrays.stream(used).mapToDouble(i -> weights[i]).toArray());
  }

  private static boolean sees(int view, int kind) {
    return switch (kind) {
      case NOW -> view == ROW || view == BOTH;
      case LAST, BEFORE_LAST -> view == PAST || view == BOTH;
      default -> true;
    };
  }
}
