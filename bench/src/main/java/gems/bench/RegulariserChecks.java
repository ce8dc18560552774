package gems.bench;

import gems.basis.Basis;
import gems.basis.BasisLearner;
import gems.basis.Bisection;
import gems.basis.HaarBasis;
import gems.basis.Tree;
import gems.data.BadInputException;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.graph.Graph;
import gems.graph.GraphBuilder;
import gems.graph.Neighbours;
import gems.graph.Synthetic;
import gems.learn.CodingStep;
import gems.learn.update.AtomSolver;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.model.Scaling;
import gems.regularise.ManifoldCoding;
import gems.regularise.RegularisedAtoms;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import gems.tasks.Approximator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sets the fast forms beside the published ones, and prints the tables of
 * docs/benchmarks/solvers.md: {@code RegulariserChecks [solvers|speed|coding|update|ksvd]…}.
 */
public final class RegulariserChecks {
  private static final List<String> SOLVERS = PaperSettings.ATOM_SOLVER.choices();

  private RegulariserChecks() {}

  /** Runs the checks that are named, or all. */
  public static void main(String[] arguments) throws IOException {
    for (String name :
        arguments.length > 0
            ? List.of(arguments)
            : List.of("solvers", "speed", "coding", "update", "ksvd")) {
      switch (name) {
        case "solvers" -> solvers(sets());
        case "speed" -> speed();
        case "coding" -> coding(sets());
        case "update" -> update(sets());
        case "ksvd" -> ksvd(sets());
        default -> throw BadInputException.of("There is no check '%s'.", name);
      }
    }
  }

  private static Map<String, PaperSet> sets() throws IOException {
    Map<String, PaperSet> sets = new LinkedHashMap<>();
    sets.put("synthetic", PaperSet.synthetic("synthetic-256", 0));
    sets.put("Uber", PaperSet.uber());
    return sets;
  }

  private static Model model(PaperSet set, String flags) {
    return Objects.requireNonNull(set.with(flags + " noise=0 sparsities=1").run().model());
  }

  private static float[] coefficients(Model model, Signals signals) {
    return model.basis().forSignals().analyse(model.scaling().apply(signals));
  }

  /** The atom problem's objective on all rows, with 200 signals as its targets. */
  private static void solvers(Map<String, PaperSet> sets) {
    SeedTable table = new SeedTable("objective, % above greedy", SOLVERS.subList(1, 3));
    sets.forEach(
        (name, set) -> {
          Model haar = model(set, "methods=haar");
          int size = set.nodes().size();
          Graph graph = haar.graph().withTrace(size);
          SparseColumns targets =
              SparseColumns.dense(size, coefficients(haar, set.training().slice(0, 200)));
          for (double alpha : new double[] {0.1, 1, 10}) {
            double[] sums = new double[SOLVERS.size()];
            for (int s = 0; s < sums.length; s++) {
              AtomSolver solver =
                  RegularisedAtoms.solver(
                      set.with("update=exact alpha=" + alpha + " atom-solver=" + SOLVERS.get(s))
                          .settings(),
                      graph,
                      haar.basis());
              for (int j = 0; j < targets.columns(); j++) {
                // At a least-squares answer the objective is ‖ψ‖² − ψᵀa.
                SparseVector target = targets.column(j).normalised();
                sums[s] += 1 - target.dot(solver.solve(target));
              }
            }
            table.add(
                name + ", alpha " + alpha,
                100 * (sums[1] / sums[0] - 1),
                100 * (sums[2] / sums[0] - 1));
          }
        });
    table.print();
  }

  /** One thread's seconds for 8192 atoms of 40 entries, from 120 rows each, on 4096 nodes. */
  private static void speed() {
    int size = 4096;
    Synthetic set = Synthetic.of(size, 0, Settings.NONE.with(Synthetic.GRAPH, "sparse"));
    Graph graph = set.graph().withTrace(size);
    Tree tree = Bisection.tree(graph);
    float[] signals = new Scaling(new double[size], 1).apply(set.signals(0, 512));
    SeedTable table =
        new SeedTable("seconds", Stream.concat(Stream.of("set-up"), SOLVERS.stream()).toList());
    for (Basis basis :
        List.of(
            new HaarBasis(tree),
            BasisLearner.learn(tree, Dataset.of(Block.of(size, signals)), 16, 40, 0))) {
      float[] values = basis.analyse(signals);
      List<SparseVector> targets =
          IntStream.range(0, 512)
              .mapToObj(i -> SparseVector.largestOf(values, i * size, size, 120))
              .toList();
      double[] seconds = new double[1 + SOLVERS.size()];
      for (int s = 0; s < SOLVERS.size(); s++) {
        Settings settings =
            Settings.NONE
                .with(LearningSettings.ALPHA, 0.1)
                .with(LearningSettings.ATOM_SPARSITY, 40)
                .with(PaperSettings.ATOM_SOLVER, SOLVERS.get(s));
        long start = System.nanoTime();
        AtomSolver solver = RegularisedAtoms.solver(settings, graph, basis);
        seconds[0] = (System.nanoTime() - start) / 1e9;
        targets.forEach(solver::solve);
        start = System.nanoTime();
        IntStream.range(0, 2 * size)
            .forEach(atom -> solver.solve(targets.get(atom % targets.size())));
        seconds[1 + s] = (System.nanoTime() - start) / 1e9;
      }
      table.add(basis.getClass().getSimpleName(), seconds);
    }
    table.print();
  }

  /** The coding objective over GEMS-HD's atoms, as a share of exact GRSC's. */
  private static void coding(Map<String, PaperSet> sets) {
    SeedTable table =
        new SeedTable("objective over exact GRSC's", List.of("plain pursuit", "distributed"));
    sets.forEach(
        (name, set) -> {
          Model model = model(set, "methods=gems-hd");
          Block block = Block.of(set.nodes().size(), coefficients(model, set.training()));
          Dataset data =
              new Dataset(
                  LocalPartitions.of(
                      Stream.of(0, 1, 2, 3)
                          .map(part -> block.filter(id -> 4 * id / block.count() == part))
                          .toList()),
                  block.size(),
                  block.count());
          Graph graph = nearest(block);
          for (double beta : new double[] {0.1, 1}) {
            Settings settings = model.settings().with(LearningSettings.BETA, beta);
            ToDoubleFunction<CodingStep> objective =
                step -> objective(model, data, step, graph.withTrace(beta * block.count()));
            try (Scope scope = new Scope()) {
              double exact =
                  objective.applyAsDouble(
                      ManifoldCoding.create(
                          data,
                          graph,
                          settings.with(PaperSettings.UPDATE, "exact"),
                          scope,
                          Log.SILENT));
              table.add(
                  name + ", beta " + beta,
                  objective.applyAsDouble(CodingStep.independent(model.sparsity())) / exact,
                  objective.applyAsDouble(
                          ManifoldCoding.create(data, graph, settings, scope, Log.SILENT))
                      / exact);
            }
          }
        });
    table.print();
  }

  private static Graph nearest(Block block) {
    GraphBuilder edges = new GraphBuilder(block.count());
    int[] nearest = Neighbours.among(block.values(), block.size(), 8, 0).indices();
    IntStream.range(0, nearest.length).forEach(e -> edges.add(e / 8, nearest[e], 1));
    return edges.toGraph();
  }

  private static double objective(Model model, Dataset data, CodingStep step, Graph weighted) {
    List<SparseVector> codes = new ArrayList<>();
    try (Scope scope = new Scope()) {
      for (SparseColumns part :
          step.code(data.blocks(), scope.share(data.blocks(), model.newCoder()), scope).collect()) {
        IntStream.range(0, part.columns()).mapToObj(part::column).forEach(codes::add);
      }
    }
    double sum =
        squaredError(
            Block.join(data.size(), data.blocks().collect()).values(),
            model.atoms(),
            SparseColumns.of(model.atoms().columns(), codes));
    for (int i = 0; i < codes.size(); i++) {
      for (int e = weighted.starts()[i]; e < weighted.starts()[i + 1]; e++) {
        sum +=
            weighted.weights()[e]
                * Math.pow(codes.get(i).plus(-1, codes.get(weighted.neighbours()[e])).norm(), 2)
                / 2;
      }
    }
    return sum;
  }

  private static double squaredError(float[] signals, SparseColumns atoms, SparseColumns codes) {
    float[] fitted = atoms.times(codes);
    return IntStream.range(0, fitted.length)
        .mapToDouble(i -> Math.pow(signals[i] - fitted[i], 2))
        .sum();
  }

  /** Test error after whole runs from the same atoms, with the sweep and with Algorithm 1. */
  private static void update(Map<String, PaperSet> sets) {
    SeedTable table = new SeedTable("test RMSE", List.of("sweep", "Algorithm 1"));
    sets.forEach(
        (name, set) -> {
          List<String> runs =
              new ArrayList<>(
                  List.of("methods=gems alpha=0.1 beta=0", "methods=dgrdl alpha=0.1 beta=0"));
          if (!name.equals("Uber")) {
            runs.add("methods=gems alpha=0.03 beta=0.1");
          }
          runs.forEach(
              flags ->
                  table.add(
                      name + ", " + flags,
                      set.with(flags).error(),
                      set.with(flags + " update=exact").error()));
        });
    table.print();
  }

  private static void ksvd(Map<String, PaperSet> sets) {
    SeedTable table = new SeedTable("test RMSE", List.of("--method ksvd", "rank-one K-SVD"));
    sets.forEach(
        (name, set) -> {
          for (String flags : List.of("methods=ksvd center=false", "methods=ksvd center=true")) {
            Model start = model(set, flags + " iterations=0");
            float[] training = start.scaling().apply(set.training());
            SparseColumns atoms = start.atoms();
            for (int left = set.settings().get(LearningSettings.ITERATIONS); left > 0; left--) {
              atoms = RankOneKsvd.iterate(training, atoms, start.sparsity());
            }
            table.add(
                name + ", " + flags,
                set.with(flags).error(),
                new Approximator(start.withAtoms(atoms))
                    .errors(set.test(), new int[] {start.sparsity()})
                    .rmse(0));
          }
        });
    table.print();
  }
}
