package gems.learn.local;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.RegionBases;
import gems.data.Block;
import gems.data.Partitions;
import gems.data.Shared;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * For each region, the functions of its basis that its atoms may use: those in which the signals
 * have most energy. Statistics are summed on these alone.
 *
 * @param starts where each region's functions begin, and then their number
 * @param functions ascending within a region
 */
record RegionRows(int[] starts, int[] functions) implements Serializable {
  /** At most {@code most} functions for each region, from one pass over the signals. */
  static RegionRows strongest(Partitions<Block> atNodes, Shared<LocalBasis> basis, int most) {
    float[] energies =
        atNodes
            .map((partition, block) -> energies(basis.get().bases(), block))
            .reduce(
                (sum, other) -> {
                  Dense.axpy(1, other, 0, sum, 0, sum.length);
                  return sum;
                });
    RegionBases bases = basis.get().bases();
    return of(
        IntStream.range(0, bases.regions().count())
            .mapToObj(region -> strongest(bases.functionsOf(region), energies, most))
            .toArray(int[][]::new));
  }

  private static float[] energies(RegionBases bases, Block block) {
    float[] panel = bases.newPanel();
    float[] energies = new float[bases.functionCount()];
    for (int first = 0; first < block.count(); first += WIDTH) {
      int count = Math.min(WIDTH, block.count() - first);
      bases.analyse(block.values(), first, count, panel);
      for (int function = 0; function < energies.length; function++) {
        int line = RegionBases.line(function);
        energies[function] += Dense.dot(panel, line, panel, line, count);
      }
    }
    return energies;
  }

  private static int[] strongest(int[] functions, float[] energies, int most) {
    if (functions.length <= most) {
      return functions;
    }
    float[] own = new float[functions.length];
    for (int i = 0; i < own.length; i++) {
      own[i] = Math.max(Float.MIN_NORMAL, energies[functions[i]]);
    }
    return Arrays.stream(Largest.positions(own, 0, own.length, most))
        .map(i -> functions[i])
        .toArray();
  }

  private static RegionRows of(int[][] rows) {
    int[] starts = new int[rows.length + 1];
    for (int region = 0; region < rows.length; region++) {
      starts[region + 1] = starts[region] + rows[region].length;
    }
    return new RegionRows(starts, Arrays.stream(rows).flatMapToInt(Arrays::stream).toArray());
  }

  /** These, and any others that the atoms use: those of a warm start may. */
  RegionRows including(LocalBasis basis, SparseColumns atoms) {
    boolean[] known = new boolean[atoms.rows()];
    int[][] rows = new int[starts.length - 1][];
    for (int region = 0; region < rows.length; region++) {
      IntStream.Builder all = IntStream.builder();
      for (int function : of(region)) {
        known[function] = true;
        all.add(function);
      }
      int end = atoms.starts()[basis.firstAtom(region + 1)];
      for (int e = atoms.starts()[basis.firstAtom(region)]; e < end; e++) {
        if (!known[atoms.indices()[e]]) {
          known[atoms.indices()[e]] = true;
          all.add(atoms.indices()[e]);
        }
      }
      rows[region] = all.build().toArray();
      Arrays.sort(rows[region]);
      for (int function : rows[region]) {
        known[function] = false;
      }
    }
    return of(rows);
  }

  int[] of(int region) {
    return Arrays.copyOfRange(functions, starts[region], starts[region + 1]);
  }

  int count(int region) {
    return starts[region + 1] - starts[region];
  }

  /** Copies one lane of an analysed panel, on a region's functions. */
  void gather(int region, float[] panel, int lane, float[] out, int to) {
    int first = RegionBases.line(0) + lane;
    for (int e = starts[region], end = starts[region + 1]; e < end; e++) {
      out[to++] = panel[first + functions[e] * WIDTH];
    }
  }
}
