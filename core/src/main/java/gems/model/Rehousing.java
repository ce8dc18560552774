package gems.model;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.RegionBases;
import gems.basis.Regions;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * Finds homes in a new tree for a model's atoms, in time linear in the graph for each level.
 *
 * <p>An atom goes to the region of about its old home's size that holds most of its energy, if that
 * is at least half and the region has room. Atoms that span the graph so go to the root. The finest
 * regions take none, as their atoms must start as a basis.
 */
final class Rehousing {
  private static final double LEAST_SHARE = 0.5;

  private final LocalBasis basis;
  private final Regions regions;
  private final int atomSparsity;
  private final SparseColumns toNewNodes;
  private final SparseSum sum;
  private final float[] panel;
  private final SparseVector[] housed;
  private final int[] taken;

  /** Each node's finest region. */
  private final int[] finest;

  Rehousing(LocalBasis basis, int atomSparsity, SparseColumns toNewNodes) {
    this.basis = basis;
    this.atomSparsity = atomSparsity;
    this.toNewNodes = toNewNodes;
    regions = basis.regions();
    sum = new SparseSum(basis.size());
    panel = basis.bases().newPanel();
    housed = new SparseVector[basis.firstAtom(regions.count())];
    Arrays.fill(housed, SparseVector.ZERO);
    taken = new int[regions.count()];
    finest = new int[basis.size()];
    for (int region = regions.first(regions.levels() - 1); region < regions.count(); region++) {
      for (int node : basis.bases().nodesOf(region)) {
        finest[node] = region;
      }
    }
  }

  SparseColumns atomsOf(Model model) {
    if (model.basis() instanceof LocalBasis old) {
      float[] oldPanel = old.bases().newPanel();
      for (int region = 0; region < old.regions().count(); region++) {
        for (int done = 0; done < old.atomsOf(region); done += WIDTH) {
          int first = old.firstAtom(region) + done;
          int count = Math.min(WIDTH, old.atomsOf(region) - done);
          house(old.bases().atNodes(region, model.atoms(), first, count, oldPanel));
        }
      }
    } else {
      int end = model.atoms().columns();
      for (int first = 0; first < end && taken[0] < basis.atomsOf(0); first += WIDTH) {
        float[] coefficients = model.atoms().denseColumns(first, Math.min(end, first + WIDTH));
        house(SparseColumns.dense(model.nodes().size(), model.basis().synthesise(coefficients)));
      }
    }
    return SparseColumns.of(basis.functionCount(), Arrays.asList(housed));
  }

  /** Houses at most a panel of atoms, each given on the whole of its old home. */
  private void house(SparseColumns atOldNodes) {
    Map<Integer, List<SparseVector>> arrivals = new TreeMap<>();
    for (int atom = 0; atom < atOldNodes.columns(); atom++) {
      for (int e = atOldNodes.starts()[atom]; e < atOldNodes.starts()[atom + 1]; e++) {
        sum.add(toNewNodes, atOldNodes.indices()[e], atOldNodes.values()[e]);
      }
      SparseVector moved = sum.drain().normalised();
      int entries = atOldNodes.entries(atom);
      int home = entries == atOldNodes.rows() ? 0 : home(moved, entries);
      if (moved.entries() > 0 && home >= 0 && regions.level(home) < regions.levels() - 1) {
        arrivals.computeIfAbsent(home, any -> new ArrayList<>()).add(moved);
      }
    }
    arrivals.forEach(this::settle);
  }

  /** The best region for an atom of unit length; −1 if none holds enough of it. */
  private int home(SparseVector atom, int oldSize) {
    Map<Integer, Double> shares = new HashMap<>();
    for (int i = 0; i < atom.entries(); i++) {
      int region = finest[atom.indices()[i]];
      while (region > 0 && regions.size(regions.parent(region)) < 2L * oldSize) {
        region = regions.parent(region);
      }
      shares.merge(region, atom.values()[i] * atom.values()[i], Double::sum);
    }
    return shares.entrySet().stream()
        .filter(share -> share.getValue() > LEAST_SHARE)
        .map(Map.Entry::getKey)
        .findAny()
        .orElse(-1);
  }

  private void settle(int region, List<SparseVector> atoms) {
    RegionBases bases = basis.bases();
    int count = Math.min(atoms.size(), basis.atomsOf(region) - taken[region]);
    bases.clear(region, panel);
    for (int lane = 0; lane < count; lane++) {
      SparseVector atom = atoms.get(lane);
      for (int i = 0; i < atom.entries(); i++) {
        panel[RegionBases.line(atom.indices()[i]) + lane] = (float) atom.values()[i];
      }
    }
    bases.analyse(region, panel);
    int[] functions = bases.functionsOf(region);
    for (int lane : IntStream.range(0, count).toArray()) {
      double[] values =
          Arrays.stream(functions)
              .mapToDouble(each -> panel[RegionBases.line(each) + lane])
              .toArray();
      housed[basis.firstAtom(region) + taken[region]++] =
          new SparseVector(functions, values).largest(atomSparsity).normalised();
    }
  }
}
