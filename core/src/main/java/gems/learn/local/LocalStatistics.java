package gems.learn.local;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.RegionBases;
import gems.data.Block;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * What the update of local atoms needs of the signals, with R their residuals and X their codes.
 *
 * @param sums for each atom that was used: its column of H = ΦᵀRXᵀ on its home's {@link
 *     RegionRows}, then its column of C = XXᵀ for the atoms of that home, then its number of uses
 */
record LocalStatistics(float[][] sums, double squaredError, long signals) implements Serializable {

  /** Sums over a block, at the cost of two transforms a signal. */
  static LocalStatistics of(
      Block block, LocalBasis basis, SparseColumns atoms, SparseColumns codes, RegionRows rows) {
    RegionBases bases = basis.bases();
    int[] homes = basis.homes();
    float[][] sums = new float[atoms.columns()][];
    float[] panel = bases.newPanel();
    float[] residual =
        new float[IntStream.range(0, bases.regions().count()).map(rows::count).max().orElseThrow()];
    double squaredError = 0;
    for (int first = 0; first < block.count(); first += WIDTH) {
      SparseColumns own = codes.columns(first, Math.min(block.count(), first + WIDTH));
      bases.residuals(block.values(), first, atoms, own, panel);
      squaredError += bases.energy(panel);
      bases.analyse(0, panel);
      for (int lane = 0; lane < own.columns(); lane++) {
        for (int from = own.starts()[lane], to; from < own.starts()[lane + 1]; from = to) {
          int region = homes[own.indices()[from]];
          to = from + 1;
          while (to < own.starts()[lane + 1] && homes[own.indices()[to]] == region) {
            to++;
          }
          int size = rows.count(region);
          rows.gather(region, panel, lane, residual, 0);
          for (int e = from; e < to; e++) {
            int atom = own.indices()[e];
            if (sums[atom] == null) {
              sums[atom] = new float[size + basis.atomsOf(region) + 1];
            }
            float[] sum = sums[atom];
            Dense.axpy(own.values()[e], residual, 0, sum, 0, size);
            for (int other = from, couplings = size - basis.firstAtom(region);
                other < to;
                other++) {
              sum[couplings + own.indices()[other]] += own.values()[e] * own.values()[other];
            }
            sum[sum.length - 1]++;
          }
        }
      }
    }
    return new LocalStatistics(sums, squaredError, block.count());
  }

  /** Adds another's to these. */
  LocalStatistics merge(LocalStatistics other) {
    for (int atom = 0; atom < sums.length; atom++) {
      float[] more = other.sums[atom];
      if (sums[atom] == null) {
        sums[atom] = more;
      } else if (more != null) {
        Dense.axpy(1, more, 0, sums[atom], 0, more.length);
      }
    }
    return new LocalStatistics(sums, squaredError + other.squaredError, signals + other.signals);
  }
}
