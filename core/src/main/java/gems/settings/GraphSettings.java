package gems.settings;

import java.util.List;

/** The settings that turn edges, coordinates or signals into a weighted graph. */
public final class GraphSettings {
  public static final Setting<String> EDGE_WEIGHTS =
      Setting.choice(
          "edge-weights",
          "similarity",
          List.of("similarity", "distance", "ignore"),
          "What the weights of {edges} mean. Distances go through {kernel}; ignore gives every edge weight 1.");
  public static final Setting<String> KERNEL =
      Setting.choice(
          "kernel",
          "local",
          List.of("local", "gaussian", "inverse"),
          "How a distance becomes a weight: a Gaussian as wide as each node's neighbourhood, one of {kernel-width}, or 1/distance.");
  public static final Setting<Double> KERNEL_WIDTH =
      Setting.number(
          "kernel-width",
          null,
          1e-100,
          1e100,
          "Sigma of {kernel} gaussian, in the coordinates' units (km for lat,lon). Default: the mean length of an edge.");
  public static final Setting<Integer> NEIGHBOURS =
      Setting.integer(
          "neighbours",
          null,
          0,
          "Nearest nodes that each node is joined to; 0 is all. Default: 8, and all for {kernel} gaussian.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL =
      List.of(EDGE_WEIGHTS, KERNEL, KERNEL_WIDTH, NEIGHBOURS);

  private GraphSettings() {}
}
