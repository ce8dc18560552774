package gems.learn.local;

import gems.basis.LocalBasis;
import gems.basis.Regions;
import gems.learn.update.AtomSolver;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One pass over local atoms on the driver, with the codes fixed.
 *
 * <p>Within a region it is the usual sweep, pulled towards the old atom: the target of atom j is aⱼ
 * + (s·Hⱼ − Σₖ δₖCₖⱼ)/(Cⱼⱼ + λ), where δₖ is the change already made to atom k, and λ is the energy
 * of one and a half average uses in that region. The pull keeps an atom from copying the one signal
 * that used it.
 *
 * <p>All regions move at once, on all cores. Nested ones fit the same residual, so each takes the
 * share s = 1/(1 + h) of it, where h is how much of it the regions above can fit: their sum of
 * Cⱼⱼ/(Cⱼⱼ + λ) over the number of signals.
 */
final class LocalSweep {
  /** λ, in average uses. */
  private static final double PULL = 1.5;

  private final LocalBasis basis;
  private final SparseColumns old;
  private final LocalStatistics statistics;
  private final RegionRows rows;
  private final AtomSolver solver;

  LocalSweep(
      LocalBasis basis,
      SparseColumns old,
      LocalStatistics statistics,
      RegionRows rows,
      AtomSolver solver) {
    this.basis = basis;
    this.old = old;
    this.statistics = statistics;
    this.rows = rows;
    this.solver = solver;
  }

  SparseColumns run() {
    Regions regions = basis.regions();
    double[] pulls = new double[regions.count()];
    double[] leverages = new double[regions.count()];
    double[] shares = new double[regions.count()];
    for (int region = 0; region < pulls.length; region++) {
      double above = region == 0 ? 0 : leverages[regions.parent(region)];
      shares[region] = 1 / (1 + above);
      double energy = 0;
      double uses = 0;
      for (int i = 0; i < basis.atomsOf(region); i++) {
        float[] sums = statistics.sums()[basis.firstAtom(region) + i];
        energy += energy(region, i);
        uses += sums == null ? 0 : sums[sums.length - 1];
      }
      pulls[region] = Math.max(Double.MIN_NORMAL, PULL * energy / Math.max(1, uses));
      leverages[region] = above;
      for (int i = 0; i < basis.atomsOf(region); i++) {
        leverages[region] +=
            energy(region, i) / (energy(region, i) + pulls[region]) / statistics.signals();
      }
    }
    return SparseColumns.join(
        old.rows(),
        IntStream.range(0, pulls.length)
            .parallel()
            .mapToObj(region -> sweep(region, pulls[region], (float) shares[region]))
            .toList());
  }

  private double energy(int region, int i) {
    float[] sums = statistics.sums()[basis.firstAtom(region) + i];
    return sums == null ? 0 : sums[rows.count(region) + i];
  }

  private SparseColumns sweep(int region, double pull, float share) {
    int first = basis.firstAtom(region);
    int[] functions = rows.of(region);
    int size = functions.length;
    float[][] changes = new float[basis.atomsOf(region)][];
    List<SparseVector> atoms = new ArrayList<>();
    for (int i = 0; i < changes.length; i++) {
      SparseVector atom = old.column(first + i);
      float[] sums = statistics.sums()[first + i];
      if (energy(region, i) > 0) {
        float[] step = new float[size];
        Dense.axpy(share, sums, 0, step, 0, size);
        for (int k = 0; k < i; k++) {
          if (changes[k] != null && sums[size + k] != 0) {
            Dense.axpy(-sums[size + k], changes[k], 0, step, 0, size);
          }
        }
        SparseVector target = target(atom, functions, step, 1 / (energy(region, i) + pull));
        SparseVector direction = solver.solve(target).normalised();
        double length = direction.dot(target);
        if (length != 0 && Double.isFinite(length)) {
          changes[i] = onRows(direction.times(length).plus(-1, atom), functions);
          atom = direction;
        }
      }
      atoms.add(atom);
    }
    return SparseColumns.of(old.rows(), atoms);
  }

  private static SparseVector target(
      SparseVector atom, int[] functions, float[] step, double scale) {
    float[] present = onRows(atom, functions);
    double[] values = new double[functions.length];
    Arrays.setAll(values, i -> present[i] + scale * step[i]);
    return new SparseVector(functions, values);
  }

  private static float[] onRows(SparseVector vector, int[] functions) {
    float[] dense = new float[functions.length];
    for (int i = 0, e = 0; e < vector.entries(); i++) {
      if (functions[i] == vector.indices()[e]) {
        dense[i] = (float) vector.values()[e++];
      }
    }
    return dense;
  }
}
