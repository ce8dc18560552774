package gems.report;

import gems.linalg.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Chooses the atoms of each scale that a reader learns most from.
 *
 * <p>The strongest atoms would all show one cycle, such as the seasons or the working day. So atoms
 * are taken one by one, each for what is new in its {@link Strengths}: the part that is not a
 * combination of the strengths of those before it on its scale, or of the first atoms of all. An
 * atom's merit is that part's energy, times its share of the atom's energy, times a root of how
 * often the atom is used. A region gets a second atom only when all others have one.
 */
final class AtomChoice {
  static final int PER_SCALE = 4;

  /** Two atoms span one cycle in any phase. */
  private static final int SHARED = 2;

  /** A smaller share of an atom's energy is rounding. */
  private static final double NOISE = 1e-6;

  private AtomChoice() {}

  /**
   * The atoms of each scale, best first.
   *
   * @param homes the region of every atom
   * @param unit about the size of the signals
   */
  static List<List<Integer>> of(
      List<Scale> scales, int[] homes, AtomUsage usage, Strengths strengths, double unit) {
    List<float[]> shared = new ArrayList<>();
    List<List<Integer>> all = new ArrayList<>();
    for (Scale scale : scales) {
      List<Candidate> candidates = new ArrayList<>();
      Arrays.stream(strengths.atoms())
          .filter(scale::holds)
          .mapToObj(atom -> Candidate.of(atom, usage.share(atom), strengths.variation(atom, unit)))
          .forEach(candidates::add);
      shared.forEach(known -> candidates.forEach(each -> each.remove(known)));
      List<Integer> chosen = new ArrayList<>();
      while (chosen.size() < PER_SCALE && !candidates.isEmpty()) {
        Candidate best = candidates.remove(best(candidates, chosen, homes));
        chosen.add(best.atom);
        if (best.left() > NOISE * best.energy) {
          candidates.forEach(each -> each.remove(best.rest));
          if (shared.size() < SHARED) {
            shared.add(best.rest);
          }
        }
      }
      all.add(chosen);
    }
    return all;
  }

  private static int best(List<Candidate> candidates, List<Integer> chosen, int[] homes) {
    int best = 0;
    int fewest = Integer.MAX_VALUE;
    double highest = 0;
    for (int i = 0; i < candidates.size(); i++) {
      int neighbours = 0;
      for (int other : chosen) {
        neighbours += homes[other] == homes[candidates.get(i).atom] ? 1 : 0;
      }
      double merit = candidates.get(i).merit();
      if (neighbours < fewest || (neighbours == fewest && merit > highest)) {
        best = i;
        fewest = neighbours;
        highest = merit;
      }
    }
    return best;
  }

  /** An atom, and what is left of its strengths, which had the given energy. */
  private record Candidate(int atom, double share, float[] rest, double energy) {
    static Candidate of(int atom, double share, float[] variation) {
      return new Candidate(atom, share, variation, dot(variation, variation));
    }

    private static float dot(float[] first, float[] second) {
      return Dense.dot(first, 0, second, 0, first.length);
    }

    double left() {
      return dot(rest, rest);
    }

    void remove(float[] known) {
      Dense.axpy(-dot(rest, known) / dot(known, known), known, 0, rest, 0, rest.length);
    }

    double merit() {
      double fresh = energy > 0 ? Math.max(NOISE, left() / energy) : 0;
      return energy * fresh * fresh * Math.sqrt(share);
    }
  }
}
