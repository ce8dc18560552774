package gems.report;

import gems.linalg.SparseVector;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** How a set of signals uses the atoms. */
final class AtomUsage {
  private static final Use NEVER = new Use(0, 0, 0);

  private final Map<Integer, Use> uses = new TreeMap<>();
  private final int signals;

  private record Use(int count, double sum, double squares) {
    Use plus(Use other) {
      return new Use(count + other.count, sum + other.sum, squares + other.squares);
    }
  }

  AtomUsage(List<CodedSample.Code> codes) {
    signals = codes.size();
    for (CodedSample.Code code : codes) {
      for (int i = 0; i < code.atoms().entries(); i++) {
        double value = code.atoms().values()[i];
        uses.merge(code.atoms().indices()[i], new Use(1, value, value * value), Use::plus);
      }
    }
  }

  int signals() {
    return signals;
  }

  /** The share of the signals whose code has the atom. */
  double share(int atom) {
    return (double) uses.getOrDefault(atom, NEVER).count / signals;
  }

  /** The atom's root mean square coefficient where it is used, with the sign of its mean. */
  double typicalCoefficient(int atom) {
    Use use = uses.getOrDefault(atom, NEVER);
    return Math.copySign(Math.sqrt(use.squares / Math.max(1, use.count)), use.sum);
  }

  /** The atoms in use, most used first. */
  List<Integer> mostUsed() {
    return ranked(this::share);
  }

  /** The atoms that these signals use more than all signals do, by that excess times their size. */
  List<Integer> favoured(AtomUsage all) {
    return ranked(atom -> (share(atom) - all.share(atom)) * Math.abs(typicalCoefficient(atom)));
  }

  private List<Integer> ranked(ToDoubleFunction<Integer> merit) {
    return uses.keySet().stream()
        .filter(atom -> merit.applyAsDouble(atom) > 0)
        .sorted(
            Comparator.comparingDouble(merit)
                .thenComparingDouble(atom -> uses.getOrDefault(atom, NEVER).squares)
                .reversed())
        .toList();
  }

  /** The mean of the codes. */
  SparseVector meanCode() {
    return new SparseVector(
        uses.keySet().stream().mapToInt(atom -> atom).toArray(),
        uses.values().stream().mapToDouble(use -> use.sum / signals).toArray());
  }
}
