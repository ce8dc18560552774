package gems.api;

import static gems.api.Arguments.SPELLING;
import static gems.api.Arguments.present;

import breeze.linalg.DenseMatrix;
import gems.data.BadInputException;
import gems.data.Signals;
import gems.linalg.Matrix;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.model.Scaling;
import gems.spacetime.SpaceTimeModel;
import gems.store.LocalFolder;
import gems.store.SavedModels;
import gems.tasks.Approximator;
import gems.tasks.Bounds;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.time.Clock;
import gems.time.Timeline;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A learned dictionary: a signal is about {@link #mean} plus a few {@link #atom atoms}. Immutable,
 * and safe for several threads.
 *
 * <p>Signals are rows with a column for each node, in the user's units. NaN is a missing cell. Each
 * is treated by itself, except in a {@link #sequence}.
 */
public final class GraphDictionary {
  /** The cells of the dictionary that are worked out at a time. */
  private static final int CELLS_AT_ONCE = 1 << 20;

  private final Model model;
  private final Approximator approximator;
  private final Repairer repairer;
  private @Nullable Scorer scorer;

  GraphDictionary(Model model) {
    this.model = model;
    approximator = new Approximator(model);
    repairer = new Repairer(model, Part.ALL);
  }

  /** A signal's atoms, ascending and counted from 0, with their coefficients. */
  public interface Code {
    /**
     * A code of the caller's own, for {@link #decode}, which checks it.
     *
     * @param atoms the atoms, in any order
     * @param values one coefficient for each
     * @return a code with copies of both
     */
    static Code of(int[] atoms, double[] values) {
      return new Sparse(present(atoms, "atoms").clone(), present(values, "values").clone());
    }

    /** {@return the atoms} */
    int[] atoms();

    /** {@return one coefficient for each atom} */
    double[] values();
  }

  /** How unusual a signal is. */
  public interface Unusualness {
    /** {@return −log₁₀ of the share of normal signals that would be at least as unusual} */
    double score();

    /** {@return the nodes most responsible, worst first} */
    int[] nodes();
  }

  private record Sparse(int[] atoms, double[] values) implements Code {}

  private record Scored(double score, int[] nodes) implements Unusualness {}

  /**
   * Reads a model folder that {@code gems train}, Spark ML or {@link #save} wrote.
   *
   * @param folder the folder
   * @return its dictionary, with all that it knows for the tasks and of time
   * @throws IllegalArgumentException if the folder holds no whole model that this version can read
   * @throws java.io.UncheckedIOException if the disk fails
   */
  public static GraphDictionary load(Path folder) {
    return SPELLING.call(
        () -> new GraphDictionary(SavedModels.load(LocalFolder.at(present(folder, "folder")))));
  }

  /**
   * Writes a model folder, as {@code gems train} does.
   *
   * @param folder a new or empty folder
   * @throws IllegalArgumentException if it holds a model, or anything else
   * @throws java.io.UncheckedIOException if it cannot be written
   */
  public void save(Path folder) {
    save(folder, false);
  }

  /**
   * Writes a model folder, perhaps over another. The old model stays until the new one is whole.
   *
   * @param folder the folder
   * @param overwrite whether a model in it may be replaced
   * @throws IllegalArgumentException if it holds a model that may not be replaced, or is a folder
   *     of other things
   * @throws java.io.UncheckedIOException if it cannot be written
   */
  public void save(Path folder, boolean overwrite) {
    SPELLING.call(
        () -> {
          SavedModels.save(model, LocalFolder.at(present(folder, "folder")), overwrite);
          return this;
        });
  }

  /** {@return the nodes' ids, in the order that the columns of all signals must have} */
  public List<String> nodes() {
    return List.copyOf(model.nodes().ids());
  }

  /** {@return the number of atoms} */
  public int atoms() {
    return model.atoms().columns();
  }

  /**
   * One atom at the nodes, of unit length.
   *
   * @param number the atom, counted from 0
   * @return a value for each node
   * @throws IllegalArgumentException if there is no such atom
   */
  public double[] atom(int number) {
    return model.atom(number);
  }

  /**
   * The dictionary as a new Breeze matrix of doubles, with a row for each node and a column for
   * each {@link #atom}. In Scala it is a {@code DenseMatrix[Double]}, once cast.
   *
   * @return the matrix, which takes 8 bytes for each cell
   * @throws IllegalArgumentException if it has more cells than an array or the heap can hold
   */
  public DenseMatrix<Object> matrix() {
    int size = model.nodes().size();
    long cells = (long) size * atoms();
    if (cells > Math.min(Integer.MAX_VALUE - 8, Runtime.getRuntime().maxMemory() / Double.BYTES)) {
      throw BadInputException.of(
          "%d nodes by %d atoms are too many for one matrix here. Take the atoms one by one, with atom(j).",
          size, atoms());
    }
    double[] columns = new double[(int) cells];
    SparseColumns each = SparseColumns.identity(atoms());
    int step = Math.max(1, CELLS_AT_ONCE / size);
    for (int first = 0; first < atoms(); first += step) {
      float[] some =
          model
              .basis()
              .combine(model.atoms(), each.columns(first, Math.min(atoms(), first + step)));
      for (int i = 0; i < some.length; i++) {
        columns[first * size + i] = some[i];
      }
    }
    return new Matrix(atoms(), size, columns).transposeForBreeze();
  }

  /** {@return each node's mean; zero if the model is not centred} */
  public double[] mean() {
    return model.scaling().mean().clone();
  }

  /** {@return every setting that it was trained with, whether given, chosen or a default} */
  public Map<String, String> settings() {
    return model.settings().values();
  }

  /**
   * Codes with as many atoms as the model was trained for.
   *
   * @param signals a row for each signal and a column for each node
   * @return a code for each signal
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes
   */
  public List<Code> encode(double[][] signals) {
    return encode(signals, model.sparsity());
  }

  /**
   * Codes with at most {@code sparsity} atoms.
   *
   * @param signals a row for each signal and a column for each node
   * @param sparsity the most atoms for a signal, from 1 to {@link #atoms}
   * @return a code for each signal
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes, or the
   *     sparsity is out of range
   */
  public List<Code> encode(double[][] signals, int sparsity) {
    return SPELLING.call(
        () ->
            codes(
                approximator.encode(
                    Arguments.signals(signals), approximator.sparsity(sparsity, 0), 0)));
  }

  /**
   * Codes with as few atoms as bring each signal's RMSE down to {@code maxError}. Global atoms stop
   * at 512.
   *
   * @param signals a row for each signal and a column for each node
   * @param maxError the RMSE that is good enough, in the signals' units
   * @return a code for each signal
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes, or the error
   *     is negative
   */
  public List<Code> encodeWithin(double[][] signals, double maxError) {
    return SPELLING.call(
        () ->
            codes(
                approximator.encode(
                    Arguments.signals(signals), approximator.sparsity(null, maxError), maxError)));
  }

  /**
   * The signals that this dictionary's codes stand for.
   *
   * @param codes codes over this dictionary's atoms
   * @return for each code, the mean plus its weighted atoms
   * @throws IllegalArgumentException if a code has an atom that the dictionary lacks, a value that
   *     is not finite, or not one value for each atom
   */
  public double[][] decode(List<Code> codes) {
    return approximator.decode(Arguments.codes(codes, atoms())).rows();
  }

  /**
   * The best estimate of the clean signals, with the noise level estimated from all of them.
   *
   * @param signals a row for each signal and a column for each node
   * @return the estimates, in the same layout
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes, or it was
   *     learned with {@code calibrate} off
   */
  public double[][] denoise(double[][] signals) {
    return byRow(signals, job -> job.denoise(OptionalDouble.empty()));
  }

  /**
   * The best estimate of the clean signals, for noise of a known standard deviation. How much of it
   * the training signals had too is estimated from all the signals together.
   *
   * @param signals a row for each signal and a column for each node
   * @param noiseSigma the noise's standard deviation, in the signals' units
   * @return the estimates, in the same layout
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes, or the
   *     deviation is negative or not finite
   */
  public double[][] denoise(double[][] signals, double noiseSigma) {
    return byRow(signals, job -> job.denoise(OptionalDouble.of(noiseSigma)));
  }

  /**
   * The signals with each missing cell filled, and the others unchanged.
   *
   * @param signals a row for each signal and a column for each node, with NaN where a cell is
   *     missing
   * @return a filled copy
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes
   */
  public double[][] inpaint(double[][] signals) {
    return byRow(signals, Repairer.Job::inpaint);
  }

  private double[][] byRow(double[][] signals, Function<Repairer.Job, Repairer.Outcome> task) {
    Repairer.Request request = new Repairer.Request(null, Bounds.USUAL, false);
    return Sequence.run(repairer, Arguments.signals(signals), request, task).values().rows();
  }

  /**
   * Signals with the time of each, to be repaired or scored together. They may come in any order,
   * and skip steps. The dictionary must have been learned with times, at the same step.
   *
   * @param signals a row for each signal and a column for each node
   * @param times a time for each signal, on the local clock
   * @return the sequence, with a copy of the signals
   * @throws IllegalArgumentException if the dictionary knows nothing of time, or the signals or
   *     their times do not fit it
   */
  public Sequence sequence(double[][] signals, List<LocalDateTime> times) {
    Signals all = Arguments.signals(signals);
    return SPELLING.call(() -> sequence(all, Arguments.timeline(all, times)));
  }

  /**
   * Signals at equal steps, in order, for a dictionary that was learned from a sequence.
   *
   * @param signals a row for each signal and a column for each node
   * @return the sequence, with a copy of the signals
   * @throws IllegalArgumentException if the dictionary knows nothing of time, or the signals do not
   *     fit its nodes
   */
  public Sequence sequence(double[][] signals) {
    Signals all = Arguments.signals(signals);
    return SPELLING.call(() -> sequence(all, Timeline.ofRows(all.count())));
  }

  private Sequence sequence(Signals signals, Timeline times) {
    Scaling.checkSize(signals, model.nodes().size());
    Clock clock =
        SpaceTimeModel.of(model)
            .orElseThrow(
                () ->
                    BadInputException.of(
                        "This dictionary knows nothing of time. Learn it from 32 signals or more with their times, or with withEqualSteps."))
            .clock();
    if (!times.clock().equals(Clock.ROWS) && !times.clock().matches(clock)) {
      throw BadInputException.of(
          "These signals are %s apart, but the dictionary's were %s. Leave the times out to take them as its steps.",
          times.clock(), clock);
    }
    return new Sequence(model, repairer, signals, times, Bounds.USUAL);
  }

  /**
   * How unusual each signal is, and at which nodes.
   *
   * @param signals a row for each signal and a column for each node
   * @return a result for each signal
   * @throws IllegalArgumentException if the signals do not fit the dictionary's nodes, or it was
   *     learned with {@code calibrate} off
   */
  public List<Unusualness> score(double[][] signals) {
    return SPELLING.call(() -> unusualness(scorer().score(Arguments.signals(signals))));
  }

  static List<Unusualness> unusualness(List<Score> scores) {
    return scores.stream()
        .<Unusualness>map(score -> new Scored(score.value(), score.nodes()))
        .toList();
  }

  /** Made at first use, since not every model can score, and kept for its coder's tables. */
  private synchronized Scorer scorer() {
    if (scorer == null) {
      scorer = new Scorer(model);
    }
    return scorer;
  }

  private static List<Code> codes(SparseColumns codes) {
    return IntStream.range(0, codes.columns())
        .mapToObj(codes::column)
        .<Code>map(code -> new Sparse(code.indices(), code.values()))
        .toList();
  }
}
