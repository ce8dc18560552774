package gems.spacetime;

import gems.basis.Basis;
import gems.basis.LocalBasis;
import gems.basis.RegionBases;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The atoms of one region, at its nodes.
 *
 * @param nodes ascending
 * @param atoms one after another
 */
record AtomGroup(int[] nodes, float[] atoms) {
  private static final int MOST_ATOMS = 160;

  /** The regions of a dictionary, the largest first. Atoms without homes share the whole graph. */
  static Iterable<AtomGroup> of(Basis basis, SparseColumns atoms) {
    if (atoms.columns() == 0) {
      return List.of();
    }
    if (basis instanceof LocalBasis local) {
      return () -> {
        float[] panel = local.bases().newPanel();
        return IntStream.range(0, local.regions().count())
            .filter(region -> local.atomsOf(region) > 0)
            .mapToObj(region -> of(local, atoms, region, panel))
            .iterator();
      };
    }
    int count = Math.min(MOST_ATOMS, atoms.columns());
    return List.of(
        new AtomGroup(
            IntStream.range(0, basis.size()).toArray(),
            basis.synthesise(atoms.denseColumns(0, count))));
  }

  private static AtomGroup of(LocalBasis basis, SparseColumns atoms, int region, float[] panel) {
    int[] nodes = basis.bases().nodesOf(region);
    int count = Math.min(MOST_ATOMS, basis.atomsOf(region));
    float[] values = new float[count * nodes.length];
    for (int first = 0; first < count; first += Kernels.WIDTH) {
      int lanes = Math.min(Kernels.WIDTH, count - first);
      basis.bases().expand(region, atoms, basis.firstAtom(region) + first, lanes, panel);
      for (int i = 0; i < nodes.length; i++) {
        for (int lane = 0; lane < lanes; lane++) {
          values[(first + lane) * nodes.length + i] = panel[RegionBases.line(nodes[i]) + lane];
        }
      }
    }
    return new AtomGroup(nodes, values);
  }
}
