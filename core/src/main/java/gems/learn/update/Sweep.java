package gems.learn.update;

import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the atoms on the driver, with the codes fixed.
 *
 * <p>For atom j the squared error is Cⱼⱼ‖a − ψ‖² plus a constant, with ψ = aⱼ + (Hⱼ − Σₖ
 * δₖCₖⱼ)/Cⱼⱼ, where δₖ is the change already made to atom k. The solver turns ψ into an allowed
 * atom, which is given the length that fits ψ best; this stands in for Algorithm 1's new
 * coefficients. Lengths return to 1 at the end.
 *
 * <p>Atoms that are only weakly coupled are solved together, on all cores. The groups depend on C
 * alone, so the result does not depend on the cores.
 */
final class Sweep {
  private static final int GROUPS = 64;
  private static final int FEWEST_ATOMS_TO_GROUP = 2048;

  /** The correlation between two rows of X above which their atoms must not move together. */
  private static final double STRONG = 0.1;

  private final SparseColumns old;
  private final AtomStatistics statistics;
  private final @Nullable CandidateRows candidates;
  private final int[] allRows;
  private final AtomSolver solver;
  private final double[] energies;
  private final SparseVector[] atoms;
  private final SparseVector[] changes;

  /** A sweep with H on the rows of {@code candidates}, or else on all rows. */
  Sweep(
      SparseColumns old,
      AtomStatistics statistics,
      @Nullable CandidateRows candidates,
      AtomSolver solver) {
    this.candidates = candidates;
    allRows = IntStream.range(0, old.rows()).toArray();
    this.old = old;
    this.statistics = statistics;
    this.solver = solver;
    energies =
        IntStream.range(0, old.columns())
            .mapToDouble(atom -> statistics.couplings().at(atom, atom))
            .toArray();
    atoms = IntStream.range(0, old.columns()).mapToObj(old::column).toArray(SparseVector[]::new);
    changes = new SparseVector[atoms.length];
    Arrays.fill(changes, SparseVector.ZERO);
  }

  SparseColumns run() {
    ThreadLocal<double[]> scratch = ThreadLocal.withInitial(() -> new double[old.rows()]);
    for (int[] group : groups()) {
      if (group.length == 1) {
        changes[group[0]] = solve(group[0], scratch.get());
        continue;
      }
      List<SparseVector> moved =
          Arrays.stream(group).parallel().mapToObj(atom -> solve(atom, scratch.get())).toList();
      for (int i = 0; i < group.length; i++) {
        changes[group[i]] = moved.get(i);
      }
    }
    Arrays.setAll(atoms, atom -> atoms[atom].normalised());
    AtomReplacement.replaceIdle(atoms, energies, statistics, solver);
    return SparseColumns.of(old.rows(), Arrays.asList(atoms));
  }

  /**
   * Moves an atom, and returns its change. Only the candidate rows of {@code sums} are set and
   * read; the others collect litter.
   */
  private SparseVector solve(int atom, double[] sums) {
    int[] rows = candidates == null ? allRows : candidates.of(atom);
    SparseVector target = statistics.correlations().column(atom, rows);
    for (int i = 0; i < rows.length; i++) {
      sums[rows[i]] = target.values()[i];
    }
    SparseColumns couplings = statistics.couplings();
    for (int e = couplings.starts()[atom]; e < couplings.starts()[atom + 1]; e++) {
      changes[couplings.indices()[e]].addTo(sums, -couplings.values()[e]);
    }
    atoms[atom].addTo(sums, energies[atom]);
    double scale = 1 / energies[atom];
    for (int i = 0; i < rows.length; i++) {
      target.values()[i] = sums[rows[i]] * scale;
    }
    SparseVector direction = solver.solve(target).normalised();
    double length = direction.dot(target);
    SparseVector before = atoms[atom];
    if (length != 0 && Double.isFinite(length)) {
      atoms[atom] = direction.times(length);
    }
    return atoms[atom].plus(-1, before);
  }

  /** The used atoms, by a greedy colouring of the strong couplings. */
  private List<int[]> groups() {
    int[] used = IntStream.range(0, atoms.length).filter(atom -> energies[atom] > 0).toArray();
    if (used.length < FEWEST_ATOMS_TO_GROUP) {
      return Arrays.stream(used).mapToObj(atom -> new int[] {atom}).toList();
    }
    SparseColumns couplings = statistics.couplings();
    int[] colours = new int[atoms.length];
    SortedMap<Integer, IntStream.Builder> groups = new TreeMap<>();
    BitSet taken = new BitSet();
    for (int atom : used) {
      taken.clear();
      for (int e = couplings.starts()[atom]; e < couplings.starts()[atom + 1]; e++) {
        int other = couplings.indices()[e];
        if (other < atom
            && Math.abs(couplings.values()[e])
                > STRONG * Math.sqrt(energies[atom] * energies[other])) {
          taken.set(colours[other]);
        }
      }
      colours[atom] = taken.nextClearBit(atom % GROUPS);
      groups.computeIfAbsent(colours[atom], colour -> IntStream.builder()).add(atom);
    }
    return groups.values().stream().map(group -> group.build().toArray()).toList();
  }
}
