package gems.report;

import gems.basis.LocalBasis;
import gems.basis.Regions;
import gems.linalg.SparseVector;
import gems.model.Model;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The local atoms whose homes are on one level of regions. Their numbers form a run. */
record Scale(LocalBasis basis, int level) {
  /** The scales that have atoms, from coarse to fine; none if the atoms are not local. */
  static List<Scale> of(Model model) {
    return model.basis() instanceof LocalBasis local
        ? IntStream.range(0, local.regions().levels())
            .mapToObj(level -> new Scale(local, level))
            .filter(scale -> scale.endAtom() > scale.firstAtom())
            .toList()
        : List.of();
  }

  int firstAtom() {
    return basis.firstAtom(basis.regions().first(level));
  }

  int endAtom() {
    return basis.firstAtom(basis.regions().first(level + 1));
  }

  boolean holds(int atom) {
    return atom >= firstAtom() && atom < endAtom();
  }

  /** Its regions that have atoms. */
  int[] homes() {
    Regions regions = basis.regions();
    return IntStream.range(regions.first(level), regions.first(level + 1))
        .filter(region -> basis.atomsOf(region) > 0)
        .toArray();
  }

  /** A heading, such as "Regions of about 70 nodes". */
  String name() {
    double size = Arrays.stream(homes()).map(basis.regions()::size).average().orElse(0);
    return size == basis.size()
        ? "The whole graph"
        : "Regions of about " + Markup.number(Math.max(2, Math.rint(size)), 2) + " nodes";
  }

  /** The entries of a code that are atoms of this scale. */
  SparseVector partOf(SparseVector code) {
    int[] kept = IntStream.range(0, code.entries()).filter(i -> holds(code.indices()[i])).toArray();
    return new SparseVector(
        Arrays.stream(kept).map(i -> code.indices()[i]).toArray(),
        Arrays.stream(kept).mapToDouble(i -> code.values()[i]).toArray());
  }
}
