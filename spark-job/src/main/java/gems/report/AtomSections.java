package gems.report;

import gems.linalg.SparseVector;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** The part of a report that shows atoms: by scale if they are local. */
record AtomSections(Model model, Page page, Maps maps) {
  private static final int ATOMS_DRAWN = 8;
  private static final int ATOMS_SURVEYED = 32;
  private static final String ZOOMED =
      "Each atom is zero outside its region. Its map is zoomed to that region, and the small map shows where that lies.";
  private static final String GIVE_SIGNALS =
      "Give --signals to see the atoms that matter most, reconstructions, unusual signals and groups.";

  /** Without signals no atom matters more than another, so this shows a sample. */
  void sample() {
    List<Scale> scales = Scale.of(model);
    if (scales.isEmpty()) {
      byReach();
      return;
    }
    page.section("atoms", "Atoms", "Atoms by scale");
    page.paragraph("A sample of the atoms. %s %s", ZOOMED, GIVE_SIGNALS);
    byScale(
        scales,
        scales.stream().map(AtomSections::spread).toList(),
        atom -> maps.atom(atom, List.of(), 1, "at unit length", ""));
  }

  /** The first atoms of a few regions, which began as their principal axes. */
  private static List<Integer> spread(Scale scale) {
    int[] homes = scale.homes();
    int count = Math.min(AtomChoice.PER_SCALE, homes.length);
    return IntStream.range(0, AtomChoice.PER_SCALE)
        .map(i -> scale.basis().firstAtom(homes[i % count * homes.length / count]) + i / count)
        .filter(scale::holds)
        .distinct()
        .boxed()
        .toList();
  }

  private void byReach() {
    int count = Math.min(ATOMS_SURVEYED, model.atoms().columns());
    List<Integer> atoms =
        IntStream.range(0, count)
            .mapToObj(i -> CodedSample.drawnRow(i, count, model.atoms().columns()))
            .toList();
    List<double[]> values = maps.decode(atoms.stream().map(SparseVector::unit).toList());
    int[] reach = values.stream().mapToInt(AtomSections::reach).toArray();
    List<Integer> order =
        IntStream.range(0, count).boxed().sorted(Comparator.comparingInt(i -> reach[i])).toList();
    int drawn = Math.min(ATOMS_DRAWN, count);
    page.section("atoms", "Atoms", "Atoms, from local to wide");
    page.paragraph("A sample of the atoms. %s", GIVE_SIGNALS);
    page.grid(
        "four",
        IntStream.range(0, drawn)
            .map(i -> order.get(i * (count - 1) / Math.max(1, drawn - 1)))
            .mapToObj(
                i ->
                    maps.signed(
                        "Atom " + atoms.get(i),
                        Markup.text("90%% of its energy is on %,d of the nodes", reach[i]),
                        values.get(i),
                        "at unit length"))
            .toList());
  }

  private static int reach(double[] atom) {
    double[] squares = Arrays.stream(atom).map(value -> value * value).sorted().toArray();
    double spare = 0.1 * Arrays.stream(squares).sum();
    int dropped = 0;
    while (dropped < squares.length && squares[dropped] <= spare) {
      spare -= squares[dropped++];
    }
    return squares.length - dropped;
  }

  /** The atoms that tell most about some signals, and when those hold and use them. */
  void inUse(List<CodedSample.Code> codes, AtomUsage usage, UsageCharts charts) {
    List<Scale> scales = Scale.of(model);
    List<Integer> top = usage.mostUsed().stream().limit(ATOMS_DRAWN).toList();
    IntStream candidates = scales.isEmpty() ? top.stream().mapToInt(atom -> atom) : usage.used();
    Strengths strengths = Strengths.of(model, codes, candidates.sorted().toArray());
    page.section("atoms", "Atoms", scales.isEmpty() ? "The most used atoms" : "Atoms by scale");
    page.paragraph(
        "Each atom as it adds to %s where it is strongest: red is more, and blue is less. The bars show how much of its shape the signals hold, %s; downwards, the colours are swapped. The orange band shows when their codes use this very atom. These signals use %,d of the %,d atoms.",
        model.settings().get(LearningSettings.CENTER) ? "the nodes’ means" : "a signal",
        charts.describe(),
        usage.used().count(),
        model.atoms().columns());
    IntFunction<String> figure =
        atom -> {
          int strongest = strengths.strongest(atom);
          float[] series = strengths.series(atom);
          return maps.atom(
              atom,
              List.of(
                  "strongest: " + codes.get(strongest).label(),
                  "used by " + Markup.number(100 * usage.share(atom), 2) + "% of the signals"),
              series[strongest],
              maps.units(),
              charts.html(atom, series, Math.signum(series[strongest])));
        };
    if (scales.isEmpty()) {
      maps.storeAtoms(top);
      page.grid("four", top.stream().map(figure::apply).toList());
      return;
    }
    page.paragraph(
        "%s Each scale shows strong atoms from different regions, chosen to rise and fall at different times.",
        ZOOMED);
    byScale(
        scales,
        AtomChoice.of(scales, maps.homes(), usage, strengths, model.scaling().scale()),
        figure);
  }

  private void byScale(List<Scale> scales, List<List<Integer>> atoms, IntFunction<String> figure) {
    maps.storeAtoms(atoms.stream().flatMap(List::stream).toList());
    for (int i = 0; i < scales.size(); i++) {
      Scale scale = scales.get(i);
      page.subheading(
          scale.name(),
          Markup.counted(scale.endAtom() - scale.firstAtom(), "atom")
              + (scale.level() == 0 ? "" : " in " + Markup.counted(scale.homes().length, "region"))
              + (atoms.get(i).isEmpty() ? ", which these signals do not use" : ""));
      page.grid("four", atoms.get(i).stream().map(figure::apply).toList());
    }
  }
}
