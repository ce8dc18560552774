package gems.settings;

import java.util.List;

/** The settings of the learning loop. */
public final class LearningSettings {
  public static final Setting<LearningMethod> METHOD =
      Setting.choice(
          "method",
          LearningMethod.GEMS,
          "What to learn. gems-hd is gems without the two regularisers; the others are rivals.");
  public static final Setting<Integer> ATOMS =
      Setting.integer(
              "atoms",
              null,
              1,
              "Atoms in the dictionary, K. Default: twice the nodes; for global atoms, at most the signals.")
          .everyday();
  public static final Setting<Integer> SPARSITY =
      Setting.integer(
              "sparsity",
              null,
              1,
              "Atoms per signal, T. Default: grows with the graph; for global atoms, to at most 25.")
          .everyday();
  public static final Setting<Integer> ATOM_SPARSITY =
      Setting.integer(
              "atom-sparsity",
              null,
              1,
              "Basis functions per atom, P. Default: 30 to 40, growing with the graph.")
          .everyday();
  public static final Setting<Integer> ITERATIONS =
      Setting.integer(
          "iterations",
          null,
          0,
          "Passes of coding and atom update. Default: until the held-out error stops falling.");
  public static final Setting<Long> SEED =
      Setting.longInteger("seed", 0, "Decides every random choice.").everyday();
  public static final Setting<String> BASIS =
      Setting.choice(
          "basis",
          null,
          List.of("haar", "learned"),
          "The basis that atoms are built from. Default: learned, and haar for {method} haar.");
  public static final Setting<Boolean> LOCAL =
      Setting.flag(
          "local",
          null,
          "Keep each atom within one region of the tree, at scales from a few nodes to all. Default: on for gems and gems-hd with a learned basis.");
  public static final Setting<Integer> RANK =
      Setting.integer(
          "rank",
          null,
          1,
          "Coarse functions that each joint of a learned basis passes up, r. Default: by the size of the data.");
  public static final Setting<String> TREE =
      Setting.choice(
          "tree",
          null,
          List.of("map", "data"),
          "Build the graph and its tree from the given edges or coordinates, or from the signals. Default: map, if there is one; with coordinates alone, data where that is clearly better on held-out signals.");
  public static final Setting<Integer> VARIATIONS =
      Setting.integer(
              "variations",
              null,
              0,
              "Learn each iteration from this many random variations of every signal; 0 is the signals themselves. Default: up to 3 where signals are few and the basis is learned.")
          .atMost(16);
  public static final Setting<Boolean> CENTER =
      Setting.flag("center", true, "Subtract each node's mean.");
  public static final Setting<String> PURSUIT =
      Setting.choice(
          "pursuit",
          "ormp",
          List.of("ormp", "omp"),
          "Pick the atom that lowers the residual most (ormp), or the most correlated (omp).");
  public static final Setting<Double> ALPHA =
      Setting.number(
          "alpha",
          0.0,
          0,
          1e12,
          "Weight of the atoms' smoothness on the graph, whose Laplacian is scaled to trace N.");
  public static final Setting<Double> BETA =
      Setting.number(
          "beta",
          0.0,
          0,
          1e12,
          "Weight of the codes' smoothness between similar signals, whose Laplacian is scaled to trace M.");
  public static final Setting<Integer> RELEARN_GRAPH_EVERY =
      Setting.integer(
          "relearn-graph-every",
          0,
          0,
          "Re-learn the graph from the atoms after this many iterations; 0 is never.");
  public static final Setting<Double> RELEARN_RATIO =
      Setting.number(
          "relearn-ratio",
          null,
          1e-12,
          1e12,
          "The ratio alpha/mu of the graph problem; larger gives fewer edges. Default: for about 8 edges a node.");
  public static final Setting<Boolean> RELEARN_GUARD =
      Setting.flag(
          "relearn-guard",
          true,
          "Keep a re-learned graph only if the held-out error falls. The paper always keeps it.");
  public static final Setting<Boolean> RELEARN_MANIFOLD =
      Setting.flag(
          "relearn-manifold", false, "Re-learn the graph between signals too, from their codes.");
  public static final Setting<Double> HOLDOUT =
      Setting.number(
          "holdout",
          null,
          0,
          0.5,
          "Share of the signals held out to stop, tune and calibrate. Default: 0.15, and at most 1000 signals.");
  public static final Setting<String> SPLIT =
      Setting.choice(
          "split",
          "auto",
          List.of("auto", "random", "time"),
          "Hold out random signals, or the last ones (time). auto takes the last where the rows are in time.");
  public static final Setting<Integer> BATCH =
      Setting.integer(
          "batch",
          0,
          0,
          "Random signals per iteration, for speed on many signals; 0 is all of them.");
  public static final Setting<Integer> PARTITIONS =
      Setting.integer(
          "partitions",
          null,
          1,
          "Partitions of the signals. Default: by the size of the data, never by the number of cores.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL =
      List.of(
          METHOD,
          ATOMS,
          SPARSITY,
          ATOM_SPARSITY,
          ITERATIONS,
          SEED,
          BASIS,
          LOCAL,
          RANK,
          TREE,
          VARIATIONS,
          CENTER,
          PURSUIT,
          ALPHA,
          BETA,
          RELEARN_GRAPH_EVERY,
          RELEARN_RATIO,
          RELEARN_GUARD,
          RELEARN_MANIFOLD,
          HOLDOUT,
          SPLIT,
          BATCH,
          PARTITIONS);

  private LearningSettings() {}
}
