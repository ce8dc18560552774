package gems.coding.local;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.coding.Coder;
import gems.coding.GlobalCoder;
import gems.coding.Pursuit;
import gems.linalg.Kernels;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.lang.ref.SoftReference;
import java.util.Arrays;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * The coder of local atoms. It takes signals at the nodes, correlates {@code WIDTH} of them at a
 * time with all atoms in O(rN + PK) each, and gives each a {@link StagedPursuit}.
 *
 * <p>Between calls the collector may free its tables, which are then made again.
 */
public final class LocalCoder implements Coder {
  private static final long serialVersionUID = 1L;

  /** Up to this size the whole Gram matrix is small, and the pursuit is the exact one. */
  public static final int EXACT_NODES = 1024;

  /** A smaller share of a signal's energy is the rounding of its floats. */
  private static final double NOISE = 1e-12;

  /** A pursuit for an error aims this share lower, as it can only estimate what it has left. */
  private static final double AIM = 1 - 1e-4;

  private static final int MOST_TOP_UPS = 30;

  private final LocalBasis basis;
  private final SparseColumns atoms;
  private final Pursuit pursuit;
  private final boolean exact;
  private transient @Nullable Kernels kernels;
  private transient @Nullable Coder atNodes;
  private transient @Nullable SoftReference<Tables> tables;

  private record Tables(LocalGram gram, Queue<Scratch> idle) {}

  /** Work on the signals from {@code first} up to {@code end}, which fit in a panel. */
  private interface PanelStep {
    void run(Scratch scratch, int first, int end);
  }

  /** Costs nothing: tables are built at first use, once per process. */
  public LocalCoder(LocalBasis basis, SparseColumns atoms, Pursuit pursuit) {
    this(basis, atoms, pursuit, basis.size() <= EXACT_NODES, null);
  }

  /** A coder on given kernels, which may be exact or staged on a graph of any size. */
  LocalCoder(
      LocalBasis basis,
      SparseColumns atoms,
      Pursuit pursuit,
      boolean exact,
      @Nullable Kernels kernels) {
    this.basis = basis;
    this.atoms = atoms;
    this.pursuit = pursuit;
    this.exact = exact;
    this.kernels = kernels;
  }

  /** The most numbers that its tables keep of atoms' products with those of larger regions. */
  public static long mostProductsAbove(long atoms) {
    return Math.max(1 << 24, 64 * atoms);
  }

  @Override
  public SparseColumns atoms() {
    return atoms;
  }

  @Override
  public SparseColumns code(float[] signals, int sparsity, double target) {
    if (exact) {
      return atNodes().code(signals, sparsity, target);
    }
    int size = basis.size();
    int most = Math.min(sparsity, Math.min(size, atoms.columns()));
    SparseVector[] codes = new SparseVector[Coder.count(signals, size)];
    eachPanel(
        codes.length,
        (scratch, first, end) -> {
          analyse(scratch, signals, first, end);
          double[] energies = new double[end - first];
          for (int lane = 0; lane < energies.length; lane++) {
            energies[lane] = energy(scratch, signals, first + lane);
            select(scratch, lane, 0, energies[lane]);
            codes[first + lane] =
                most == 0 || energies[lane] <= target
                    ? SparseVector.ZERO
                    : pursue(
                        scratch,
                        most,
                        target == 0 ? Double.POSITIVE_INFINITY : energies[lane] - AIM * target);
          }
          for (int round = 0; target > 0 && round < MOST_TOP_UPS; round++) {
            if (!topUp(scratch, signals, first, energies, most, target, codes)) {
              break;
            }
          }
        });
    return SparseColumns.of(atoms.columns(), Arrays.asList(codes));
  }

  /**
   * Works out the true residuals of a panel, and pursues those that are still above the target.
   *
   * @return whether any code has grown
   */
  private boolean topUp(
      Scratch scratch,
      float[] signals,
      int first,
      double[] energies,
      int most,
      double target,
      SparseVector[] codes) {
    SparseColumns present =
        SparseColumns.of(
            atoms.columns(), Arrays.asList(codes).subList(first, first + energies.length));
    basis.bases().residuals(signals, first, atoms, present, scratch.panel);
    double[] left = basis.bases().energies(scratch.panel);
    boolean correlated = false;
    boolean grown = false;
    for (int lane = 0; lane < energies.length; lane++) {
      SparseVector code = codes[first + lane];
      if (left[lane] <= Math.max(target, NOISE * energies[lane]) || code.entries() >= most) {
        continue;
      }
      if (!correlated) {
        basis.bases().analyse(0, scratch.panel);
        scratch.correlate(energies.length);
        correlated = true;
      }
      select(scratch, lane, 0, left[lane]);
      SparseVector more = pursue(scratch, most - code.entries(), left[lane] - AIM * target);
      codes[first + lane] = code.plus(1, TreeFit.solve(scratch, code.plus(1, more).indices()));
      grown |= more.entries() > 0;
    }
    return grown;
  }

  @Override
  public SparseColumns code(float[] signals, int sparsity, double[] shifts, SparseColumns pulls) {
    if (exact) {
      return atNodes().code(signals, sparsity, shifts, pulls);
    }
    int most = Math.min(sparsity, atoms.columns());
    SparseVector[] codes = new SparseVector[Coder.count(signals, basis.size())];
    eachPanel(
        codes.length,
        (scratch, first, end) -> {
          analyse(scratch, signals, first, end);
          for (int signal = first; signal < end; signal++) {
            select(scratch, signal - first, shifts[signal], energy(scratch, signals, signal));
            for (int e = pulls.starts()[signal]; e < pulls.starts()[signal + 1]; e++) {
              scratch.correlations[scratch.from + pulls.indices()[e]] += pulls.values()[e];
            }
            codes[signal] =
                most == 0 ? SparseVector.ZERO : pursue(scratch, most, Double.POSITIVE_INFINITY);
          }
        });
    return SparseColumns.of(atoms.columns(), Arrays.asList(codes));
  }

  @Override
  public float[] residuals(float[] signals, SparseColumns codes) {
    int size = basis.size();
    float[] residuals = new float[signals.length];
    eachPanel(
        codes.columns(),
        (scratch, first, end) -> {
          basis.bases().residuals(signals, first, atoms, codes.columns(first, end), scratch.panel);
          Panels.unpack(scratch.panel, size, end - first, residuals, first * size, size);
        });
    return residuals;
  }

  @Override
  public double[] squaredErrors(float[] signals, SparseColumns codes) {
    double[] errors = new double[codes.columns()];
    eachPanel(
        errors.length,
        (scratch, first, end) -> {
          basis.bases().residuals(signals, first, atoms, codes.columns(first, end), scratch.panel);
          System.arraycopy(basis.bases().energies(scratch.panel), 0, errors, first, end - first);
        });
    return errors;
  }

  private void analyse(Scratch scratch, float[] signals, int first, int end) {
    basis.bases().analyse(signals, first, end - first, scratch.panel);
    scratch.correlate(end - first);
  }

  private SparseVector pursue(Scratch scratch, int sparsity, double enough) {
    return StagedPursuit.code(scratch, sparsity, enough, pursuit == Pursuit.ORMP);
  }

  private static void select(Scratch scratch, int lane, double shift, double energy) {
    scratch.from = lane * scratch.gram.atoms.columns();
    scratch.shift = (float) shift;
    scratch.noise = (float) (NOISE * energy);
  }

  private double energy(Scratch scratch, float[] signals, int signal) {
    int from = signal * basis.size();
    float energy = scratch.gram.kernels.dot(signals, from, signals, from, basis.size());
    if (!Float.isFinite(energy)) {
      throw new IllegalArgumentException("Signal " + signal + " has a value that is not finite.");
    }
    return energy;
  }

  /** A scratch that saw a failure is not used again. */
  private void eachPanel(int count, PanelStep step) {
    Tables held = tables();
    Scratch idle = held.idle.poll();
    Scratch scratch = idle != null ? idle : new Scratch(held.gram, pursuit == Pursuit.ORMP);
    for (int first = 0; first < count; first += WIDTH) {
      step.run(scratch, first, Math.min(count, first + WIDTH));
    }
    held.idle.add(scratch);
  }

  private synchronized Coder atNodes() {
    if (atNodes == null) {
      atNodes = new GlobalCoder(basis.atNodes(atoms), pursuit);
    }
    return atNodes;
  }

  private synchronized Tables tables() {
    Tables held = tables == null ? null : tables.get();
    if (held == null) {
      LocalGram gram =
          new LocalGram(
              basis,
              atoms,
              kernels != null ? kernels : Kernels.best(),
              mostProductsAbove(atoms.columns()));
      held = new Tables(gram, new ConcurrentLinkedQueue<>());
      tables = new SoftReference<>(held);
    }
    return held;
  }
}
