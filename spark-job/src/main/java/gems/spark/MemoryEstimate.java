package gems.spark;

import gems.basis.Regions;
import gems.data.Partitions;
import gems.learn.local.AtomCounts;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.tasks.Calibration;
import gems.train.Workload;
import java.util.stream.DoubleStream;

/**
 * The bytes that training needs, from its sizes alone. Each figure adds up the large arrays of one
 * place, at 8 bytes for an entry of a sparse matrix and 4 for a cell of a signal.
 * docs/benchmarks/scale.md sets them beside measured runs.
 */
final class MemoryEstimate {
  private static final int MOST_TASKS_IN_TIME = 8;

  /** In cells: a block of the input, and the samples for the basis and for filling gaps. */
  private static final double INPUT_CELLS = 1 << 23;

  private static final double SAMPLE_CELLS = 1 << 25;
  private static final double GAP_SAMPLE_CELLS = 1 << 24;
  private static final double SAMPLE_SIGNALS = 4096;

  /** The bytes for each cell that all experts estimate at once, and the least such cells. */
  private static final double REPAIR_BYTES = 160;

  private static final double REPAIRED_CELLS = 1 << 18;

  /** The bytes for each held-out cell while it is scored, and its noise is gauged. */
  private static final double SCORE_BYTES = 56;

  /** The most cells and columns in the sketch of the dictionary from which a graph is learned. */
  private static final double SKETCH_CELLS = 1 << 24;

  private static final double SKETCH_COLUMNS = 512;

  private final Settings settings;
  private final double size;
  private final double count;
  private final boolean gaps;
  private final boolean overlaps;
  private final double edges;
  private final double cellsInTime;
  private final int partitions;
  private final double atoms;
  private final double sparsity;
  private final AtomMemory ofAtoms;

  /** For settings in which K, T and P have values. */
  MemoryEstimate(Settings settings, int size, Workload load, int partitions, Resources have) {
    this.settings = settings;
    this.size = size;
    count = load.count();
    gaps = load.gaps();
    overlaps = load.overlaps(size);
    edges = load.edges();
    cellsInTime = load.cellsInTime(size);
    this.partitions = partitions;
    atoms = settings.get(LearningSettings.ATOMS);
    sparsity = settings.get(LearningSettings.SPARSITY);
    int senders = senders(partitions, have);
    if (settings.isLocal()) {
      Regions regions = Regions.balanced(size);
      ofAtoms =
          new LocalAtomMemory(
              regions,
              AtomCounts.of(regions, (int) atoms, (int) sparsity, load.count()),
              (int) sparsity,
              settings.get(LearningSettings.ATOM_SPARSITY),
              partitions,
              senders);
    } else {
      ofAtoms = new GlobalAtomMemory(settings, size, count, partitions, senders);
    }
  }

  /** The result of the first pass, which sums two numbers a node. */
  static double survey(int size, int inputPartitions, Resources have) {
    return senders(inputPartitions, have) * (16.0 * size + AtomMemory.TASK_RESULT)
        + 4.0 * inputPartitions;
  }

  /** The values that reach the driver from {@link Partitions#reduce}. */
  private static int senders(int partitions, Resources have) {
    int cores = have.executors() * have.tasks();
    FoldGroups runs = FoldGroups.of(partitions, cores);
    FoldGroups above = runs.above();
    return above == null ? runs.runs() : senders(above.runs(), have);
  }

  /** The most that one Spark job sends to the driver. */
  double result() {
    double graph = settings.is(LearningSettings.TREE, "data") ? graph() : 0;
    return DoubleStream.of(ofAtoms.result(), calibration(), graph, basis()).max().orElseThrow();
  }

  private double basis() {
    return size * (40 + 16.0 * settings.getOr(LearningSettings.RANK, 0));
  }

  private double graph() {
    return 4 * size + 24 * edges;
  }

  /** ΦᵀLΦ for α: a function meets those of the joints above it, and of their neighbours. */
  double penalty() {
    if (settings.get(LearningSettings.ALPHA) == 0 || !settings.isLocal()) {
      return 0;
    }
    double rank = settings.getOr(LearningSettings.RANK, 1);
    double atNode = 2 * rank * Math.max(1, Math.log(size / rank) / Math.log(2));
    double functions = 3.5 * size;
    return 12 * functions * Math.min(functions, 4 * atNode);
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
    return 100 * size
        + penalty()
        + 2 * (graph() + basis() + calibration())
        + Math.max(4 * graph(), Math.max(ofAtoms.sweep(), relearning()));
  }

  /** What the tasks of an executor share: the basis and the atoms. */
  double shared() {
    return 2 * basis() + ofAtoms.shared();
  }

  /** The Gram matrix as the pursuit reads it; 0 for local atoms, which cannot do without theirs. */
  double gram() {
    return ofAtoms.gram();
  }

  /** The most that the coder keeps of it, in all forms together. */
  double mostGram() {
    return ofAtoms.mostGram();
  }

  /** So many tasks, while they parse the input or while they code blocks and sum statistics. */
  double tasks(int running) {
    double signals = Math.ceil(count / partitions);
    double codes = signals * (100 + 28 * sparsity);
    double links =
        settings.get(LearningSettings.BETA) > 0
            ? 2 * signals * settings.get(PaperSettings.MANIFOLD_NEIGHBOURS) * (24 + 8 * sparsity)
            : 0;
    return Math.max(
        running * 20 * Math.min(size * count, INPUT_CELLS),
        running * ((gaps ? 20 : 12) * size * signals + codes + links)
            + ofAtoms.tasks(running, signals)
            + (overlaps && running > 1 ? ofAtoms.tables() : 0));
  }

  /** So many tasks, while they try repairs or score the held-out signals. */
  double calibrating(int running) {
    if (!settings.get(TaskSettings.CALIBRATE)) {
      return 0;
    }
    double heldOut = Math.min(count, Calibration.mostHeldOut((int) size));
    double repairing =
        running * REPAIR_BYTES * Math.min(size * heldOut, Math.max(size, REPAIRED_CELLS))
            + ofAtoms.coding(running, 1);
    double scoring = SCORE_BYTES * size * heldOut + ofAtoms.coding(1, heldOut);
    return 4 * calibration() + Math.max(repairing, scoring);
  }

  /** The most tasks of that size in one stage. */
  int mostTasks() {
    return (int) Math.max(partitions, Math.ceil(size * count / INPUT_CELLS));
  }

  /**
   * The single task that fits the refined basis, the graph, the filling of gaps or the factors to a
   * sample; or those of {@code running} tasks that share the fit of time.
   */
  double sampleTask(int running) {
    boolean calibrates = settings.get(TaskSettings.CALIBRATE);
    boolean samples =
        calibrates
            || settings.is(LearningSettings.BASIS, "learned")
            || settings.is(LearningSettings.TREE, "data");
    // Time takes some 20 floats a cell, its fields and modes, and the cases that train its gates.
    // Each further task holds a copy of the series and a trial.
    double further = Math.min(running, MOST_TASKS_IN_TIME) - 1;
    double inTime =
        calibrates || gaps
            ? (80 + 24 * further) * cellsInTime
                + Math.min(cellsInTime, 1) * (10_000 + 6000 * further) * size
                + Math.min(2.5e8, 2000 * cellsInTime)
            : 0;
    return Math.max(
            Math.max(inTime, samples ? 12 * sample(SAMPLE_CELLS) : 0),
            gaps ? 32 * sample(GAP_SAMPLE_CELLS) : 0)
        + (calibrates
            ? 4 * calibration() + (cellsInTime > 0 ? 3 * graph() + ofAtoms.coding(1, size) : 0)
            : 0);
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
