package gems.tasks;

import gems.basis.Basis;
import gems.coding.Coder;
import gems.data.Background;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Message;
import gems.data.NamedArrays;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Seeds;
import gems.data.Shared;
import gems.gaussian.FactorFit;
import gems.gaussian.FactorModel;
import gems.gaussian.FilledSample;
import gems.gaussian.LeaveOneOutErrors;
import gems.gaussian.MarkovField;
import gems.gaussian.MarkovFit;
import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spacetime.SpaceTimeModel;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fits the parts of a model that serve denoising, filling and scoring.
 *
 * <p>{@link #measure} fits them to the signals that a pilot dictionary was trained on, and measures
 * all that needs unseen signals: ranks, blends and scales. {@link #complete} fits them again to all
 * the signals. Both work on samples of bounded size, and no signal reaches the driver. Tasks share
 * out the regions of the Markov field, the trials of repair and the held-out signals to score,
 * while one beside them fits the factors.
 */
public final class Calibration {
  private static final String SHAPES = "shapes";
  private static final List<String> MEASURED =
      List.of(Blend.NOISE, Blend.GAPS, NoiseEstimator.PART, ScoreScale.PART);
  private static final int MOST_HELD_OUT = 1000;
  private static final int FEWEST_HELD_OUT = 20;
  private static final int HELD_OUT_CELLS = 1 << 21;
  private static final int CHOOSING_CELLS = 1 << 19;
  private static final int SPLIT_EVERY = 6;
  private static final int MOST_TASKS = 16;

  /** Factors, and the shape that was chosen for them. */
  private record Chosen(FactorFit.Shape shape, FactorModel factors) implements Serializable {}

  /** Each atom's energy in the codes of all signals, and its most in one that was set aside. */
  private record Uses(double[] total, double[] largestAside) implements Serializable {
    static Uses of(SparseColumns codes, IntPredicate aside) {
      Uses uses = new Uses(new double[codes.rows()], new double[codes.rows()]);
      for (int row = 0; row < codes.columns(); row++) {
        for (int e = codes.starts()[row]; e < codes.starts()[row + 1]; e++) {
          int atom = codes.indices()[e];
          double energy = (double) codes.values()[e] * codes.values()[e];
          uses.total[atom] += energy;
          uses.largestAside[atom] = Math.max(uses.largestAside[atom], aside.test(row) ? energy : 0);
        }
      }
      return uses;
    }

    Uses merge(Uses other) {
      Dense.axpy(1, other.total, total);
      Arrays.setAll(largestAside, atom -> Math.max(largestAside[atom], other.largestAside[atom]));
      return this;
    }
  }

  private Calibration() {}

  /**
   * Measures what {@link #complete} needs. Both sets are at the nodes, and may have gaps.
   *
   * @param fit the signals that the pilot was trained on
   */
  public static NamedArrays measure(Model pilot, Dataset fit, Dataset heldOut) {
    if (!pilot.settings().get(TaskSettings.CALIBRATE) || heldOut.count() == 0) {
      return NamedArrays.EMPTY;
    }
    long seed = pilot.settings().get(LearningSettings.SEED);
    try (Scope scope = new Scope()) {
      return measure(
          pilot,
          fit.drawn(FilledSample.limit(fit.size()), seed, MOST_TASKS, scope),
          heldOut.drawn(mostHeldOut(fit.size()), seed, MOST_TASKS, scope),
          scope);
    }
  }

  /**
   * Adds the parts to a model.
   *
   * @param measured from {@link #measure}; if empty, the signals are split here to measure it
   * @param all at the nodes, with their gaps
   */
  public static Model complete(Model last, NamedArrays measured, Dataset all) {
    if (!last.settings().get(TaskSettings.CALIBRATE)) {
      return last;
    }
    NamedArrays parts;
    try (Scope scope = new Scope()) {
      long seed = last.settings().get(LearningSettings.SEED);
      Dataset drawn = all.drawn(FilledSample.limit(all.size()), seed, MOST_TASKS, scope);
      CalibrationSample sample = CalibrationSample.of(List.of(drawn), seed, scope).get(0);
      parts =
          complete(
              last, measured.isEmpty() ? measureWithin(last, sample, scope) : measured, sample);
    }

    Model model = last;
    for (String part : names().toList()) {
      model = model.withPart(part, parts.part(part));
    }
    return model;
  }

  /** The numbers that a model holds for the tasks. */
  public static long storedNumbers(Model model) {
    return Stream.concat(names(), Stream.of(SpaceTimeModel.PART))
        .flatMap(part -> model.parts().part(part).asMap().values().stream())
        .mapToLong(java.lang.reflect.Array::getLength)
        .sum();
  }

  /** Whether the model has the parts that calibration adds. */
  public static boolean covers(Model model) {
    return !model.parts().part(ScoreScale.PART).isEmpty();
  }

  static void require(Model model, String purpose) {
    if (!covers(model)) {
      throw missing(purpose);
    }
  }

  static BadInputException missing(String purpose) {
    return BadInputException.of(
        "The model was trained with {no-calibrate}, so it cannot %s. Train it again without that setting.",
        Message.of(purpose));
  }

  /** How many held-out signals of a size are measured on. */
  public static int mostHeldOut(int size) {
    return Math.max(FEWEST_HELD_OUT, Math.min(MOST_HELD_OUT, HELD_OUT_CELLS / size));
  }

  private static Stream<String> names() {
    return Stream.concat(Stream.of(FactorModel.PART, MarkovField.PART), MEASURED.stream());
  }

  private static NamedArrays measure(Model pilot, Dataset fit, Dataset unseen, Scope scope) {
    long seed = pilot.settings().get(LearningSettings.SEED);
    List<CalibrationSample> samples = CalibrationSample.of(List.of(fit, unseen), seed, scope);
    CalibrationSample known = samples.get(0);
    Partitions<FilledSample> rough = scope.cache(samples.get(1).gathered());
    Model model;
    double[] shapes;
    try (Background<Chosen> factors =
        new Background<>(() -> chooseFactors(known, rough, pilot.settings()))) {
      MarkovFit markov = new MarkovFit(known.filled(), pilot.graph(), seed);
      MarkovFit.Shape shape = markov.choose(samples.get(1).filled());
      model =
          pilot
              .withPart(MarkovField.PART, markov.fit(shape).toArrays())
              .withPart(FactorModel.PART, factors.get().factors().toArrays());
      FactorFit.Shape chosen = factors.get().shape();
      shapes = new double[] {chosen.rank(), chosen.inflation(), shape.parents(), shape.ridge()};
    }
    return judge(model, rough, unseen.count(), scope).with(SHAPES, shapes);
  }

  private static Chosen chooseFactors(
      CalibrationSample known, Partitions<FilledSample> heldOut, Settings settings) {
    return known
        .gathered()
        .zip(
            heldOut,
            (sample, unseen) -> {
              FactorFit fit =
                  new FactorFit(
                      sample,
                      settings.get(TaskSettings.GAUSSIAN_RANK),
                      settings.get(LearningSettings.SEED));
              FactorFit.Shape shape =
                  fit.choose(unseen.spaced(Math.max(8, CHOOSING_CELLS / sample.size()), 0));
              return new Chosen(shape, fit.fit(shape, settings.get(TaskSettings.EXEMPLARS)));
            })
        .collect()
        .get(0);
  }

  /** Measures the blends and the scales of a model that has its Gaussian parts. */
  private static NamedArrays judge(
      Model model, Partitions<FilledSample> rough, long count, Scope scope) {
    long seed = model.settings().get(LearningSettings.SEED);
    Shared<Experts> experts = scope.share(rough, Experts.of(model));
    RepairTrials.Blends blends = RepairTrials.run(experts, rough, seed);
    Blend noise = blends.noise();
    Blend gaps = blends.gaps();
    int runs = (int) Math.max(1, Math.min(MOST_TASKS, count / Kernels.WIDTH));
    Partitions<FilledSample> heldOut =
        scope.cache(
            rough
                .scatter(runs, (run, all) -> all.run(run, runs))
                .map(
                    (run, sent) -> {
                      float[] observed = sent.get(0).observed();
                      Restorer restorer = new Restorer(experts.get(), noise, gaps, Part.ALL);
                      return new FilledSample(
                          sent.get(0).size(), observed, restorer.fill(observed));
                    }));
    try (Background<NoiseEstimator> gauge =
        new Background<>(() -> noiseEstimator(experts, heldOut, seed))) {
      return NamedArrays.EMPTY
          .withPart(Blend.NOISE, noise.toArrays())
          .withPart(Blend.GAPS, gaps.toArrays())
          .withPart(ScoreScale.PART, scoreScale(model, heldOut, scope).toArrays())
          .withPart(NoiseEstimator.PART, gauge.get().toArrays());
    }
  }

  private static NoiseEstimator noiseEstimator(
      Shared<Experts> experts, Partitions<FilledSample> heldOut, long seed) {
    return heldOut
        .<FilledSample>exchange(1, (run, signals) -> Map.of(0, signals))
        .map(
            (only, runs) ->
                NoiseEstimator.measure(
                    new LeaveOneOutErrors(experts.get().factors(), experts.get().markov()),
                    FilledSample.join(runs),
                    seed))
        .collect()
        .get(0);
  }

  private static ScoreScale scoreScale(Model model, Partitions<FilledSample> heldOut, Scope scope) {
    Shared<AnomalyStatistics> shared = scope.share(heldOut, new AnomalyStatistics(model));
    List<double[]> signs =
        heldOut.map((run, signals) -> shared.get().examine(signals).signs()).collect().stream()
            .flatMap(Arrays::stream)
            .filter(row -> !Double.isNaN(row[0]))
            .toList();
    return ScoreScale.measure(
        signs.isEmpty() ? List.of(new double[AnomalyStatistics.SIGNS]) : signs);
  }

  private static NamedArrays complete(Model last, NamedArrays measured, CalibrationSample sample) {
    long seed = last.settings().get(LearningSettings.SEED);
    int exemplars = last.settings().get(TaskSettings.EXEMPLARS);
    double[] shapes = measured.doubles(SHAPES);
    FactorFit.Shape shape = new FactorFit.Shape((int) shapes[0], shapes[1]);
    Partitions<FactorModel> fitted =
        sample
            .gathered()
            .map((only, all) -> new FactorFit(all, shape.rank(), seed).fit(shape, exemplars));
    try (Background<List<FactorModel>> factors = new Background<>(fitted::collect)) {
      MarkovField markov =
          new MarkovFit(sample.filled(), last.graph(), seed)
              .fit(new MarkovFit.Shape((int) shapes[2], shapes[3]));
      return measured
          .withPart(FactorModel.PART, factors.get().get(0).toArrays())
          .withPart(MarkovField.PART, markov.toArrays());
    }
  }

  /** Measures on signals that the dictionary has seen, but without the atoms that they shaped. */
  private static NamedArrays measureWithin(Model model, CalibrationSample sample, Scope scope) {
    Dataset all = sample.observed();
    if (all.count() < 2) {
      return measure(model, all, all, scope);
    }
    boolean byTime = model.settings().is(LearningSettings.SPLIT, "time");
    long held = Math.max(1, Math.min(mostHeldOut(all.size()), all.count() / SPLIT_EVERY));
    long seed = model.settings().get(LearningSettings.SEED);
    Set<Long> aside =
        all.blocks().map((partition, block) -> block.ids()).collect().stream()
            .flatMap(ids -> Arrays.stream(ids).boxed())
            .sorted(
                Comparator.comparingDouble(id -> byTime ? -id : Seeds.uniform(seed, "aside", id)))
            .limit(held)
            .collect(Collectors.toSet());
    Partitions<Block> blocks = all.blocks();
    return measure(
        withoutAtomsOf(model, sample.filled(), aside),
        new Dataset(
            blocks.map((partition, block) -> block.filter(id -> !aside.contains(id))),
            all.size(),
            all.count() - held),
        new Dataset(
            blocks.map((partition, block) -> block.filter(aside::contains)), all.size(), held),
        scope);
  }

  /**
   * Empties the atoms that one of some signals uses more than all the other signals together do.
   */
  private static Model withoutAtomsOf(Model model, Dataset sample, Set<Long> aside) {
    SparseColumns atoms = model.atoms();
    int sparsity = model.sparsity();
    Uses uses;
    try (Shared<Coder> coder = sample.blocks().share(model.newCoder());
        Shared<Basis> basis = sample.blocks().share(model.basis().forSignals())) {
      uses =
          sample
              .blocks()
              .map(
                  (partition, block) ->
                      Uses.of(
                          coder.get().code(basis.get().analyse(block.values()), sparsity),
                          row -> aside.contains(block.ids()[row])))
              .reduce(Uses::merge);
    }
    List<SparseVector> kept =
        IntStream.range(0, atoms.columns())
            .mapToObj(
                atom ->
                    2 * uses.largestAside[atom] <= uses.total[atom]
                        ? atoms.column(atom)
                        : SparseVector.ZERO)
            .toList();
    return kept.stream().filter(atom -> atom.entries() > 0).count() < sparsity
        ? model
        : model.withAtoms(SparseColumns.of(atoms.rows(), kept));
  }
}
