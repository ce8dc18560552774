package gems.settings;

import java.util.List;

/** The settings of the two regularisers, of the exact update and of the polynomial dictionary. */
public final class PaperSettings {
  public static final Setting<String> ATOM_SOLVER =
      Setting.choice(
          "atom-solver",
          "greedy",
          List.of("greedy", "admm", "admm-soft"),
          "How an atom is found when alpha > 0: greedily, or by ADMM with a hard or a soft threshold.");
  public static final Setting<Integer> ADMM_ITERATIONS =
      Setting.integer(
          "admm-iterations",
          10,
          1,
          "Most ADMM steps for one atom, or for the codes of {update} exact.");
  public static final Setting<Double> ADMM_RHO =
      Setting.number(
          "admm-rho",
          1.0,
          1e-6,
          1e6,
          "ADMM's penalty, rho. For atoms it is multiplied by 1 + alpha.");
  public static final Setting<String> GRSC_REFIT =
      Setting.choice(
          "grsc-refit",
          null,
          List.of("regularised", "plain"),
          "Whether the codes of {update} exact are refitted with beta, or by plain least squares as in the authors' code. Default: regularised.");
  public static final Setting<String> UPDATE =
      Setting.choice(
          "update",
          "sweep",
          List.of("sweep", "exact"),
          "Update atoms from distributed statistics (sweep), or by the paper's Algorithm 1 in one task (exact; small data only).");
  public static final Setting<String> MANIFOLD =
      Setting.choice(
          "manifold",
          "neighbours",
          List.of("neighbours", "time"),
          "When beta > 0 and no edges between signals are given, join each signal to its nearest neighbours, or to the next in time.");
  public static final Setting<Integer> MANIFOLD_NEIGHBOURS =
      Setting.integer("manifold-neighbours", 8, 1, "Nearest neighbours of each signal.")
          .atMost(100);
  public static final Setting<Integer> MANIFOLD_SWEEPS =
      Setting.integer(
              "manifold-sweeps",
              null,
              1,
              "Times that neighbouring signals trade codes in an iteration. Each costs one more coding pass. Default: 1 up to beta 0.1, 2 up to 0.3, and 4 above.")
          .atMost(20);
  public static final Setting<Integer> POLYNOMIAL_DEGREE =
      Setting.integer("polynomial-degree", 15, 1, "Degree of each kernel of {method} polynomial.")
          .atMost(40);
  public static final Setting<Double> POLYNOMIAL_SLACK =
      Setting.number(
          "polynomial-slack",
          0.02,
          1e-6,
          1,
          "How far the kernels of {method} polynomial may sum from 1 at an eigenvalue, epsilon.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL =
      List.of(
          ATOM_SOLVER,
          ADMM_ITERATIONS,
          ADMM_RHO,
          GRSC_REFIT,
          UPDATE,
          MANIFOLD,
          MANIFOLD_NEIGHBOURS,
          MANIFOLD_SWEEPS,
          POLYNOMIAL_DEGREE,
          POLYNOMIAL_SLACK);

  private PaperSettings() {}
}
