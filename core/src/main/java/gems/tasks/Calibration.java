package gems.tasks;

import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Message;
import gems.data.NamedArrays;
import gems.data.Seeds;
import gems.data.Shared;
import gems.gaussian.FactorCompletion;
import gems.gaussian.FactorFit;
import gems.gaussian.FactorModel;
import gems.gaussian.FilledSample;
import gems.gaussian.LeaveOneOutErrors;
import gems.gaussian.MarkovField;
import gems.gaussian.MarkovFit;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.spacetime.SpaceTimeModel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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
 * the signals. Each runs in one task, on a sample of bounded size; no signal reaches the driver.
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
    int limit = FilledSample.limit(fit.size());
    try (Shared<Model> shared = fit.blocks().share(pilot)) {
      return fit.sample(limit, seed, 1)
          .zip(
              heldOut.sample(mostHeldOut(fit.size()), seed, 1),
              (known, unseen) -> measure(shared.get(), known, unseen))
          .collect()
          .get(0);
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
    try (Shared<Model> shared = all.blocks().share(last)) {
      parts =
          all.fitToSample(
              FilledSample.limit(all.size()),
              last.settings().get(LearningSettings.SEED),
              (partition, sample) -> complete(shared.get(), measured, sample));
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

  private static int mostHeldOut(int size) {
    return Math.max(FEWEST_HELD_OUT, Math.min(MOST_HELD_OUT, HELD_OUT_CELLS / size));
  }

  private static Stream<String> names() {
    return Stream.concat(Stream.of(FactorModel.PART, MarkovField.PART), MEASURED.stream());
  }

  private static NamedArrays measure(Model pilot, Block fit, Block unseen) {
    Settings settings = pilot.settings();
    long seed = settings.get(LearningSettings.SEED);
    int size = fit.size();
    FactorCompletion completion =
        fit.hasGaps() || unseen.hasGaps() ? FactorCompletion.fit(fit, seed) : null;
    FilledSample known =
        new FilledSample(
            size, fit.values(), completion == null ? fit.values() : completion.fill(fit.values()));
    FilledSample rough =
        new FilledSample(
            size,
            unseen.values(),
            completion == null ? unseen.values() : completion.fill(unseen.values()));

    FactorFit factorFit = new FactorFit(known, settings.get(TaskSettings.GAUSSIAN_RANK), seed);
    FactorFit.Shape factorShape =
        factorFit.choose(rough.spaced(Math.max(8, CHOOSING_CELLS / size), 0));
    FactorModel factors = factorFit.fit(factorShape, settings.get(TaskSettings.EXEMPLARS));
    MarkovFit markovFit = new MarkovFit(known, factors.mean(), pilot.graph(), seed);
    MarkovFit.Shape markovShape = markovFit.choose(rough);
    MarkovField markov = markovFit.fit(markovShape);
    Model model =
        pilot
            .withPart(FactorModel.PART, factors.toArrays())
            .withPart(MarkovField.PART, markov.toArrays());

    Experts experts = Experts.of(model);
    RepairTrials probes = new RepairTrials(experts, rough, seed);
    Blend noise = probes.underNoise();
    Blend gaps = probes.underGaps();
    FilledSample heldOut =
        new FilledSample(
            size,
            unseen.values(),
            new Restorer(experts, noise, gaps, Part.ALL).fill(unseen.values()));
    double[] shapes = {
      factorShape.rank(), factorShape.inflation(), markovShape.parents(), markovShape.ridge()
    };
    return NamedArrays.EMPTY
        .with(SHAPES, shapes)
        .withPart(Blend.NOISE, noise.toArrays())
        .withPart(Blend.GAPS, gaps.toArrays())
        .withPart(
            NoiseEstimator.PART,
            NoiseEstimator.measure(new LeaveOneOutErrors(factors, markov), heldOut, seed)
                .toArrays())
        .withPart(ScoreScale.PART, scoreScale(model, heldOut).toArrays());
  }

  private static ScoreScale scoreScale(Model model, FilledSample heldOut) {
    List<double[]> signs =
        Arrays.stream(new AnomalyStatistics(model).examine(heldOut).signs())
            .filter(row -> !Double.isNaN(row[0]))
            .toList();
    return ScoreScale.measure(
        signs.isEmpty() ? List.of(new double[AnomalyStatistics.SIGNS]) : signs);
  }

  private static NamedArrays complete(Model last, NamedArrays given, Block all) {
    NamedArrays measured = given.isEmpty() ? measureWithin(last, all) : given;
    long seed = last.settings().get(LearningSettings.SEED);
    double[] shapes = measured.doubles(SHAPES);
    FilledSample sample = FactorCompletion.sample(all, seed);
    FactorModel factors =
        new FactorFit(sample, (int) shapes[0], seed)
            .fit(
                new FactorFit.Shape((int) shapes[0], shapes[1]),
                last.settings().get(TaskSettings.EXEMPLARS));
    MarkovField markov =
        new MarkovFit(sample, factors.mean(), last.graph(), seed)
            .fit(new MarkovFit.Shape((int) shapes[2], shapes[3]));
    return measured
        .withPart(FactorModel.PART, factors.toArrays())
        .withPart(MarkovField.PART, markov.toArrays());
  }

  /** Measures on signals that the dictionary has seen, but without the atoms that they shaped. */
  private static NamedArrays measureWithin(Model model, Block all) {
    if (all.count() < 2) {
      return measure(model, all, all);
    }
    boolean byTime = model.settings().is(LearningSettings.SPLIT, "time");
    int count = all.count();
    int held = Math.max(1, Math.min(mostHeldOut(all.size()), count / SPLIT_EVERY));
    long seed = model.settings().get(LearningSettings.SEED);
    Set<Long> aside =
        Arrays.stream(all.ids())
            .boxed()
            .sorted(
                Comparator.comparingDouble(id -> byTime ? -id : Seeds.uniform(seed, "aside", id)))
            .limit(held)
            .collect(Collectors.toSet());
    Model blind =
        withoutAtomsOf(
            model, FactorCompletion.sample(all, seed), row -> aside.contains(all.ids()[row]));
    return measure(blind, all.filter(id -> !aside.contains(id)), all.filter(aside::contains));
  }

  /**
   * Empties the atoms that one of some signals uses more than all the other signals together do.
   */
  private static Model withoutAtomsOf(Model model, FilledSample sample, IntPredicate aside) {
    SparseColumns atoms = model.atoms();
    SparseColumns codes =
        model
            .newCoder()
            .code(model.basis().forSignals().analyse(sample.filled()), model.sparsity());
    double[] total = new double[atoms.columns()];
    double[] largestAside = new double[atoms.columns()];
    for (int row = 0; row < sample.count(); row++) {
      for (int e = codes.starts()[row]; e < codes.starts()[row + 1]; e++) {
        int atom = codes.indices()[e];
        double energy = (double) codes.values()[e] * codes.values()[e];
        total[atom] += energy;
        largestAside[atom] = Math.max(largestAside[atom], aside.test(row) ? energy : 0);
      }
    }
    List<SparseVector> kept =
        IntStream.range(0, total.length)
            .mapToObj(
                atom ->
                    2 * largestAside[atom] <= total[atom] ? atoms.column(atom) : SparseVector.ZERO)
            .toList();
    return kept.stream().filter(atom -> atom.entries() > 0).count() < model.sparsity()
        ? model
        : model.withAtoms(SparseColumns.of(atoms.rows(), kept));
  }
}
