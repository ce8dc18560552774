package gems.spark;

import gems.coding.GlobalCoder;
import gems.data.Partitions;
import gems.learn.update.SweepUpdate;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Workload;
import java.util.stream.DoubleStream;

/**
 * The bytes that training needs, from its sizes alone. Each figure adds up the large arrays of one
 * place, at 8 bytes for an entry of a sparse matrix and 4 for a cell of a signal.
 * docs/benchmarks/scale.md sets them beside measured runs.
 */
final class MemoryEstimate {
  /** What Spark adds to the result of each task. */
  private static final double TASK_RESULT = 2500;

  /** In cells: a block of the input, and the samples for the basis and for filling gaps. */
  private static final double INPUT_CELLS = 1 << 23;

  private static final double SAMPLE_CELLS = 1 << 25;
  private static final double GAP_SAMPLE_CELLS = 1 << 24;
  private static final double SAMPLE_SIGNALS = 4096;

  /** The most cells and columns in the sketch of the dictionary from which a graph is learned. */
  private static final double SKETCH_CELLS = 1 << 24;

  private static final double SKETCH_COLUMNS = 512;

  /** The bytes of the atom update that the driver merges itself. */
  private static final double DIRECT_BYTES = 1 << 27;

  private final Settings settings;
  private final double size;
  private final double count;
  private final boolean gaps;
  private final double edges;
  private final int partitions;
  private final int senders;
  private final double atoms;
  private final double sparsity;
  private final double atomSparsity;
  private final double couplings;

  /** For settings in which K, T and P have values. */
  MemoryEstimate(Settings settings, int size, Workload load, int partitions, Resources have) {
    this.settings = settings;
    this.size = size;
    count = load.count();
    gaps = load.gaps();
    edges = load.edges();
    this.partitions = partitions;
    senders = senders(partitions, have);
    atoms = settings.get(LearningSettings.ATOMS);
    sparsity = settings.get(LearningSettings.SPARSITY);
    atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    couplings = SweepUpdate.couplings((int) atomSparsity, partitions);
  }

  /** The result of the first pass, which sums two numbers a node. */
  static double survey(int size, int inputPartitions, Resources have) {
    return senders(inputPartitions, have) * (16.0 * size + TASK_RESULT) + 4.0 * inputPartitions;
  }

  /** The values that reach the driver from {@link Partitions#reduce}. */
  private static int senders(int partitions, Resources have) {
    int left = partitions;
    while (left > Partitions.FAN_IN) {
      left = (left - 1) / Partitions.FAN_IN + 1;
    }
    return have.local() ? FoldGroups.of(left, have.tasks()).bounds().length - 1 : left;
  }

  /** The most that one Spark job sends to the driver. */
  double result() {
    double firstAtoms =
        (atoms + 4 * Math.sqrt(atoms) + (atoms > count ? count : 0)) * (12 * atomSparsity + 60)
            + TASK_RESULT * partitions;
    double graph = settings.is(LearningSettings.TREE, "data") ? graph() : 0;
    return DoubleStream.of(
            statisticsSent(), nominationsSent(), firstAtoms, calibration(), graph, basis())
        .max()
        .orElseThrow();
  }

  /** The driver gets whole statistics from a few senders, or else one sum in eight slices. */
  private double statisticsSent() {
    double perAtom = 4 * rowsOfH() + 8 * couplings;
    return partitions <= 2
            || perAtom * atoms * Math.min(partitions, Partitions.FAN_IN) <= DIRECT_BYTES
        ? senders * statistics(count / senders)
        : statistics(count) + 8 * 8 * atoms;
  }

  private double nominationsSent() {
    boolean direct =
        partitions <= 2
            || nominations(Double.MAX_VALUE) * Math.min(partitions, Partitions.FAN_IN)
                <= DIRECT_BYTES;
    return direct
        ? senders * (nominations(count / senders) + 4 * atoms + TASK_RESULT)
        : nominations(count) + 8 * (4 * atoms + TASK_RESULT);
  }

  /** The seats of the atoms that so many signals use. */
  private double nominations(double signals) {
    return rowsOfH() == size
        ? 0
        : 4
            * Math.min(atoms, signals * sparsity)
            * SweepUpdate.seats((int) size, (int) atomSparsity);
  }

  private double rowsOfH() {
    return SweepUpdate.sendsWholeH((int) size, (int) atoms, (int) atomSparsity, partitions)
        ? size
        : 3 * atomSparsity;
  }

  /** H, C and the replacements for idle atoms, summed over so many signals. */
  private double statistics(double signals) {
    double used = Math.min(atoms, signals * sparsity);
    double pairs = Math.min(used * Math.min(couplings, used), signals * sparsity * sparsity);
    double replacements = Math.min(signals, atoms / 16 + 1) * (12 * atomSparsity + 60);
    return 4 * used * rowsOfH() + 8 * (pairs + atoms) + replacements + TASK_RESULT;
  }

  private double dictionary() {
    return 8 * atoms * atomSparsity;
  }

  private double basis() {
    return size * (40 + 16.0 * settings.getOr(LearningSettings.RANK, 0));
  }

  private double graph() {
    return 4 * size + 24 * edges;
  }

  /** The sketch in its several forms, the candidate edges, and the second graph and basis. */
  private double relearning() {
    double columns = Math.min(Math.min(atoms, SKETCH_COLUMNS), Math.max(16, SKETCH_CELLS / size));
    return settings.get(LearningSettings.RELEARN_GRAPH_EVERY) > 0
        ? size * (24 * columns + 2000) + basis()
        : 0;
  }

  /** The parts for denoising and filling: a low-rank factor, and a few parents for each node. */
  private double calibration() {
    double rank = Math.min(settings.get(TaskSettings.GAUSSIAN_RANK), Math.min(size, count));
    double exemplars = Math.min(count, settings.get(TaskSettings.EXEMPLARS));
    double factors = 4 * (Math.min(size * rank, 1 << 23) + exemplars * rank);
    return settings.get(TaskSettings.CALIBRATE)
        ? factors + 8 * Math.min(24 * size, 1 << 22) + 40 * size
        : 0;
  }

  /** The model, and the largest of building the tree, one sweep, and learning a graph. */
  double driver() {
    double sweep =
        2 * Math.max(statisticsSent(), nominationsSent()) + 9 * dictionary() + 200 * atoms;
    return 100 * size
        + 2 * (graph() + basis() + calibration())
        + Math.max(4 * graph(), Math.max(sweep, relearning()));
  }

  /**
   * What the tasks of an executor share: the basis, the atoms by column and by row, and H's rows.
   */
  double shared() {
    return 2 * basis() + 9 * dictionary() + 8 * atoms * Math.min(size, atomSparsity);
  }

  /** The Gram matrix as the pursuit reads it. */
  double gram() {
    return GlobalCoder.gramBytes((int) atoms, (int) atomSparsity, (int) sparsity);
  }

  /** The most that the coder keeps of it, in all forms together. */
  double mostGram() {
    double floats = 4 * atoms * atoms;
    return gram() < floats ? floats + gram() : floats;
  }

  /** One task, while it parses the input or while it codes a block and sums its statistics. */
  double task() {
    double signals = Math.ceil(count / partitions);
    double pursuit = 128 * (size + atoms) + 8 * atoms * (sparsity + 2);
    double codes = signals * (100 + 28 * sparsity);
    double links =
        settings.get(LearningSettings.BETA) > 0
            ? 2 * signals * settings.get(PaperSettings.MANIFOLD_NEIGHBOURS) * (24 + 8 * sparsity)
            : 0;
    return Math.max(
        20 * Math.min(size * count, INPUT_CELLS),
        (gaps ? 20 : 12) * size * signals
            + pursuit
            + codes
            + links
            + 3 * Math.max(statistics(signals), nominations(signals)));
  }

  /** The most tasks of that size in one stage. */
  int mostTasks() {
    return (int) Math.max(partitions, Math.ceil(size * count / INPUT_CELLS));
  }

  /**
   * The single task that fits the learned basis, the graph, the filling of gaps or the calibration
   * to a sample. The last gets the whole model, with its graph.
   */
  double sampleTask() {
    boolean calibrates = settings.get(TaskSettings.CALIBRATE);
    boolean samples =
        calibrates
            || settings.is(LearningSettings.BASIS, "learned")
            || settings.is(LearningSettings.TREE, "data");
    return Math.max(
            samples ? 12 * sample(SAMPLE_CELLS) : 0, gaps ? 32 * sample(GAP_SAMPLE_CELLS) : 0)
        + (calibrates ? 4 * calibration() + 3 * graph() : 0);
  }

  private double sample(double cells) {
    return size * Math.min(count, Math.min(SAMPLE_SIGNALS, Math.max(64, cells / size)));
  }

  /**
   * The cached signals, on all executors together. Small sets are also kept at the nodes, and
   * signals with gaps also filled.
   */
  double signals() {
    double copies = (size * count <= 1 << 26 ? 3 : 1) + (gaps ? 1 : 0);
    return copies * count * (4 * size + 8 + 8 * sparsity);
  }
}
