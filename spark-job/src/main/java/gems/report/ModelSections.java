package gems.report;

import gems.basis.Tree;
import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.model.Iteration;
import gems.model.Model;
import gems.train.Training;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The parts of a report that need no signals. */
record ModelSections(Model model, Page page, Maps maps) {
  private static final List<Integer> CUTS = List.of(1, 3, 7);

  List<String> tiles() {
    int atoms = model.atoms().columns();
    List<String> tiles = new ArrayList<>();
    tiles.add(Page.tile(Markup.number(atoms, 12), "atoms, " + model.sparsity() + " per signal"));
    double share = 100.0 * model.storedNumbers() / atoms / model.nodes().size();
    tiles.add(
        Page.tile(
            Markup.number(model.storedNumbers(), 12),
            "stored numbers, " + Markup.number(share, 2) + "% of a dense dictionary"));
    Optional.ofNullable(model.facts().get(Training.HELD_OUT_ERROR))
        .map(Double::parseDouble)
        .ifPresent(
            error ->
                tiles.add(
                    Page.tile(
                        Markup.number(error, 3),
                        maps.withUnits("RMSE on signals held out in training"))));
    return tiles;
  }

  /** The learning curve, unless nothing was learned. */
  Optional<String> curve() {
    List<Iteration> history = model.history();
    double[] numbers = history.stream().mapToDouble(Iteration::number).toArray();
    LineChart chart =
        new LineChart(
            "Learning curve",
            Axis.linear("iteration"),
            Axis.linear(maps.withUnits("RMSE")),
            List.of(
                new LineChart.Line(
                    "training signals",
                    0,
                    numbers,
                    history.stream().mapToDouble(Iteration::error).toArray()),
                new LineChart.Line(
                    "held-out signals",
                    1,
                    numbers,
                    history.stream().mapToDouble(Iteration::heldOutError).toArray())));
    return history.isEmpty() ? Optional.empty() : Optional.of(Page.figure(chart));
  }

  /** What else happened in training, which explains the jumps of the learning curve. */
  void events() {
    List<Iteration> eventful =
        model.history().stream().filter(each -> !each.event().isEmpty()).toList();
    if (!eventful.isEmpty()) {
      page.paragraph(
          "%s",
          eventful.stream()
              .map(each -> "Iteration " + each.number() + ": " + each.event() + ".")
              .collect(Collectors.joining(" ")));
    }
  }

  void graph() {
    NamedArrays tree = model.basis().toArrays().part("tree");
    NamedArrays given = model.parts().part(Model.GIVEN_GRAPH);
    if (model.graph().edges() == 0 && tree.isEmpty()) {
      return;
    }
    page.section("graph", "Graph", tree.isEmpty() ? "The graph" : "The graph and its tree");
    List<String> figures = new ArrayList<>();
    if (given.isEmpty()) {
      figures.add(maps.graph("The graph", model.graph()));
    } else {
      page.paragraph(
          "Training replaced the graph that it started from by one on which the atoms are smooth.");
      page.grid(
          "two",
          List.of(
              maps.graph("The given graph", Graph.fromArrays(given)),
              maps.graph("The learned graph", model.graph())));
    }
    if (!tree.isEmpty()) {
      page.paragraph(
          "The tree cuts the graph in two where it is weakest, then each part, down to single nodes; atoms are built from functions on those parts. The maps follow its first levels, largest part first.");
      for (int cuts : CUTS) {
        int[] parts = parts(Tree.fromArrays(tree), cuts);
        figures.add(
            maps.parts(
                cuts == 1 ? "The tree’s first cut" : "The tree after " + cuts + " cuts",
                maps.field(
                    Arrays.stream(maps.shown()).mapToDouble(node -> parts[node]).toArray())));
      }
    }
    page.grid(
        figures.size() == 1 ? "two" : figures.size() == CUTS.size() ? "three" : "four", figures);
  }

  /**
   * Each node's part after some cuts, each of the largest part. The larger side keeps its number.
   */
  private static int[] parts(Tree tree, int cuts) {
    int[] parts = new int[tree.size()];
    PriorityQueue<Integer> joints =
        new PriorityQueue<>(
            Comparator.comparingInt(joint -> tree.begin()[joint] - tree.end()[joint]));
    if (tree.size() > 1) {
      joints.add(0);
    }
    for (int cut = 1; cut <= cuts && !joints.isEmpty(); cut++) {
      int joint = joints.remove();
      int middle = tree.middle()[joint];
      boolean firstIsSmaller = middle - tree.begin()[joint] < tree.end()[joint] - middle;
      int end = firstIsSmaller ? middle : tree.end()[joint];
      for (int leaf = firstIsSmaller ? tree.begin()[joint] : middle; leaf < end; leaf++) {
        parts[tree.order()[leaf]] = cut;
      }
      IntStream.of(tree.firstChild(joint), tree.secondChild(joint))
          .filter(child -> child >= 0)
          .forEach(joints::add);
    }
    return parts;
  }

  void settings() {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("Setting or fact", "Value")));
    model.settings().values().forEach((name, value) -> rows.add(List.of("--" + name, value)));
    new TreeMap<>(model.facts()).forEach((name, value) -> rows.add(List.of(name, value)));

    page.add("<details><summary>How it was trained</summary>");
    page.table(rows);
    page.add("</details>");
  }
}
