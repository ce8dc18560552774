package gems.report;

import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** How a set of signals uses the atoms. Its size is that of their codes, not of the dictionary. */
final class AtomUsage {
  /** A ranking ends after this many atoms. */
  private static final int RANKED = 64;

  private final int signals;

  /** The atoms in use, ascending. The other arrays have one more entry, of zero, for the rest. */
  private final int[] atoms;

  private final int[] counts;
  private final double[] sums;
  private final double[] squares;
  private final double[] signedSquares;

  AtomUsage(List<CodedSample.Code> codes) {
    signals = codes.size();
    int[] all =
        codes.stream().flatMapToInt(code -> Arrays.stream(code.atoms().indices())).toArray();
    Arrays.sort(all);
    atoms =
        IntStream.range(0, all.length)
            .filter(i -> i == 0 || all[i] != all[i - 1])
            .map(i -> all[i])
            .toArray();
    counts = new int[atoms.length + 1];
    sums = new double[counts.length];
    squares = new double[counts.length];
    signedSquares = new double[counts.length];
    for (CodedSample.Code code : codes) {
      for (int i = 0; i < code.atoms().entries(); i++) {
        int place = place(code.atoms().indices()[i]);
        double value = code.atoms().values()[i];
        counts[place]++;
        sums[place] += value;
        squares[place] += value * value;
        signedSquares[place] += value * Math.abs(value);
      }
    }
  }

  private int place(int atom) {
    int place = Arrays.binarySearch(atoms, atom);
    return place >= 0 ? place : atoms.length;
  }

  int signals() {
    return signals;
  }

  /** The atoms in use, ascending. */
  IntStream used() {
    return Arrays.stream(atoms);
  }

  /** The share of the signals whose code has the atom. */
  double share(int atom) {
    return (double) counts[place(atom)] / signals;
  }

  /** The atom's mean coefficient, over all signals. */
  double mean(int atom) {
    return sums[place(atom)] / signals;
  }

  /** The sum of the atom's squared coefficients. */
  double energy(int atom) {
    return squares[place(atom)];
  }

  /** The root mean square coefficient where the atom is used, with the sign of most energy. */
  double typicalCoefficient(int atom) {
    int place = place(atom);
    return Math.copySign(
        Math.sqrt(squares[place] / Math.max(1, counts[place])), signedSquares[place]);
  }

  /** The most used atoms, in that order. */
  List<Integer> mostUsed() {
    return ranked(used(), this::share);
  }

  /** The atoms that these signals use more than all signals do, by that excess times their size. */
  List<Integer> favoured(AtomUsage all) {
    return ranked(
        used(), atom -> (share(atom) - all.share(atom)) * Math.abs(typicalCoefficient(atom)));
  }

  /** The first few of some atoms by falling merit, and then energy. Those of none are left out. */
  List<Integer> ranked(IntStream candidates, IntToDoubleFunction merit) {
    record Entry(int atom, double merit) {}
    Comparator<Entry> rising =
        Comparator.comparingDouble(Entry::merit)
            .thenComparingDouble(entry -> energy(entry.atom))
            .thenComparingInt(entry -> -entry.atom);
    PriorityQueue<Entry> best = new PriorityQueue<>(rising);
    candidates.forEach(
        atom -> {
          Entry entry = new Entry(atom, merit.applyAsDouble(atom));
          if (entry.merit > 0 && (best.size() < RANKED || entry.merit >= best.element().merit)) {
            best.add(entry);
            if (best.size() > RANKED) {
              best.remove();
            }
          }
        });
    return best.stream().sorted(rising.reversed()).map(Entry::atom).toList();
  }

  /** The mean of the codes. */
  SparseVector meanCode() {
    return new SparseVector(
        atoms, Arrays.stream(sums, 0, atoms.length).map(sum -> sum / signals).toArray());
  }
}
