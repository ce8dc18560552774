package gems.regularise;

import gems.coding.Coder;
import gems.data.Block;
import gems.data.Shared;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * One partition's share of graph-regularised coding: minimise ‖Y − AX‖² + β·Σ wᵢₖ‖xᵢ − xₖ‖² over
 * the edges, with at most T entries in each code.
 *
 * <p>A signal's colour is its position modulo the number of colours, and all signals of one colour
 * move at once. With its neighbours fixed, signal i has a pursuit of its own, with Gram matrix AᵀA
 * + β·degᵢ·I and correlations Aᵀyᵢ + β·Σ wᵢₖxₖ. Where both ends of an edge move, ‖xᵢ − xₖ‖² is
 * replaced by 2‖xᵢ − m‖² + 2‖xₖ − m‖², with m the midpoint of their present codes, which is equal
 * to it now and never less. A signal takes its new code only if that lowers its part of this bound.
 * So the objective never rises, and the result does not depend on where the partitions are cut.
 */
record ManifoldSweep(Shared<Coder> coder, int[] offsets, double beta, int sparsity, int colours)
    implements Serializable {
  /** The first codes feel this share of the penalty, as if neighbours agreed on the rest. */
  private static final double FIRST_SHIFT = 0.3;

  /** A partition's first position, its links, and the present codes of its signals. */
  record State(int first, SparseColumns links, SparseColumns codes) implements Serializable {}

  /** The codes that one partition sends to another, with their signals' positions. */
  record Letter(int[] positions, SparseColumns codes) implements Serializable {}

  /** The first codes, by a pursuit with a ridge. */
  State start(int partition, Block block, SparseColumns links) {
    int atoms = coder.get().atoms().columns();
    SparseColumns none =
        new SparseColumns(atoms, new int[block.count() + 1], new int[0], new float[0]);
    double[] shifts = new double[block.count()];
    Arrays.setAll(shifts, i -> FIRST_SHIFT * beta * Arrays.stream(links.column(i).values()).sum());
    return new State(
        offsets[partition], links, coder.get().code(block.values(), sparsity, shifts, none));
  }

  /** Addresses each code, once, to every partition that holds a neighbour of this colour. */
  Map<Integer, Letter> send(int colour, State state) {
    SparseColumns links = state.links();
    Map<Integer, IntStream.Builder> wanted = new TreeMap<>();
    for (int i = 0; i < state.codes().columns(); i++) {
      int last = -1;
      for (int e = links.starts()[i]; e < links.starts()[i + 1]; e++) {
        int target = Manifold.owner(offsets, links.indices()[e]);
        if (target != last && links.indices()[e] % colours == colour) {
          wanted.computeIfAbsent(target, any -> IntStream.builder()).add(state.first() + i);
          last = target;
        }
      }
    }
    Map<Integer, Letter> letters = new TreeMap<>();
    wanted.forEach(
        (target, builder) -> {
          int[] positions = builder.build().toArray();
          int[] own = Arrays.stream(positions).map(position -> position - state.first()).toArray();
          letters.put(target, new Letter(positions, state.codes().columns(own)));
        });
    return letters;
  }

  /** Codes the signals of one colour again. */
  State improve(int colour, Block block, State state, List<Letter> letters) {
    if (letters.isEmpty()) {
      return state;
    }
    SparseColumns links = state.links();
    SparseColumns codes = state.codes();
    int[] rows =
        IntStream.range(0, block.count())
            .filter(i -> (state.first() + i) % colours == colour)
            .toArray();
    int[] positions =
        letters.stream().flatMapToInt(letter -> Arrays.stream(letter.positions())).toArray();
    SparseColumns received = Manifold.join(letters.stream().map(Letter::codes).toList());
    double[] shifts = new double[rows.length];
    List<SparseVector> pulls = new ArrayList<>();
    SparseSum pull = new SparseSum(codes.rows());
    for (int r = 0; r < rows.length; r++) {
      double damping = 0;
      for (int e = links.starts()[rows[r]]; e < links.starts()[rows[r] + 1]; e++) {
        int at = Arrays.binarySearch(positions, links.indices()[e]);
        double weight = beta * links.values()[e];
        pull.add(received, at, weight);
        shifts[r] += weight;
        damping += links.indices()[e] % colours == colour ? weight : 0;
      }
      pull.add(codes, rows[r], damping);
      shifts[r] += damping;
      pulls.add(pull.drain());
    }
    float[] signals = colours == 1 ? block.values() : block.rows(rows).values();
    SparseColumns proposed =
        coder.get().code(signals, sparsity, shifts, SparseColumns.of(codes.rows(), pulls));
    SparseVector[] kept = new SparseVector[block.count()];
    Arrays.setAll(kept, codes::column);
    double[] errors = coder.get().squaredErrors(signals, proposed);
    double[] oldErrors = coder.get().squaredErrors(signals, codes.columns(rows));
    for (int r = 0; r < rows.length; r++) {
      SparseVector old = kept[rows[r]];
      SparseVector fresh = proposed.column(r);
      double change =
          errors[r]
              - oldErrors[r]
              + shifts[r] * (fresh.dot(fresh) - old.dot(old))
              - 2 * (fresh.dot(pulls.get(r)) - old.dot(pulls.get(r)));
      kept[rows[r]] = change < 0 ? fresh : old;
    }
    return new State(state.first(), links, SparseColumns.of(codes.rows(), Arrays.asList(kept)));
  }
}
