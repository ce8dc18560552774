package gems.bench;

import gems.compare.CompareSettings;
import gems.compare.MethodResult;
import gems.data.BadInputException;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Reruns the paper's experiments in memory, and prints the tables of docs/benchmarks/paper.md:
 * {@code PaperExperiments [synthetic-256|uber|synthetic-4096[:SEEDS]]…}.
 *
 * <p>Every free setting is chosen once, on held-out training signals of the first seed. Progress
 * goes to standard error.
 */
public final class PaperExperiments {
  private static final List<String> ALPHAS = List.of("alpha=0.003", "alpha=0.03", "alpha=0.3");
  private static final List<String> BETAS = List.of("beta=0.01", "beta=0.1", "beta=1", "beta=3");
  private static final String HD = "methods=gems-hd";

  private final List<PaperSet> seeds;

  private PaperExperiments(LongFunction<PaperSet> source, int count) {
    seeds = LongStream.range(0, count).mapToObj(source).toList();
  }

  /** Runs the experiments that are named, or all. */
  public static void main(String[] arguments) throws IOException {
    List<String> words = List.of(arguments);
    for (String word :
        words.isEmpty() ? List.of("synthetic-256:5", "uber:3", "synthetic-4096:1") : words) {
      String name = word.split(":")[0];
      int count = word.contains(":") ? Integer.parseInt(word.split(":")[1]) : 1;
      System.out.println("\n## " + name + ", seeds 0 to " + (count - 1));
      switch (name) {
        case "synthetic-256" ->
            new PaperExperiments(seed -> PaperSet.synthetic(name, seed), count).all(Map.of());
        case "uber" -> {
          PaperSet set = PaperSet.uber();
          new PaperExperiments(seed -> set.with("seed=" + seed), count).uber();
        }
        case "synthetic-4096" ->
            new PaperExperiments(seed -> PaperSet.synthetic(name, seed), count).large();
        default -> throw BadInputException.of("There is no experiment '%s'.", name);
      }
    }
  }

  private void large() {
    Map<String, String> methods = new LinkedHashMap<>();
    methods.put("GEMS-HD", HD);
    methods.put("GEMS", "methods=gems");
    methods.put("Haar basis", "methods=haar");
    methods.put("K-SVD", "methods=ksvd");
    order(methods, false);
  }

  private void uber() {
    PaperSet first = seeds.get(0);
    String dense =
        best(
                first,
                Stream.of("0.25", "0.5", "1", "3")
                    .map(width -> HD + " kernel=gaussian kernel-width=" + width)
                    .toList())
            .getKey();
    Map<String, String> more = new LinkedHashMap<>();
    more.put("GEMS-HD, dense kernel", dense);
    more.put("GEMS, dense kernel", weights(first, dense.replace(HD, "methods=gems")));
    more.put("GEMS-HD, centred", HD + " center=true");
    more.put("our default method", "methods=default center=true basis=learned holdout=0");
    more.put("K-SVD, centred", "methods=ksvd center=true");
    all(more);
  }

  private void all(Map<String, String> more) {
    PaperSet first = seeds.get(0);
    Map<String, String> methods = learners(first);
    methods.put(
        "Polynomial",
        best(
                first,
                Stream.of(
                        "polynomial-degree=15 polynomial-slack=0.02",
                        "polynomial-degree=15 polynomial-slack=1",
                        "polynomial-degree=5 polynomial-slack=1")
                    .map(flags -> "methods=polynomial " + flags)
                    .toList())
            .getKey());
    methods.put("Haar basis", "methods=haar");
    order(methods, true);

    Map<String, String> variants = new LinkedHashMap<>();
    variants.put("GEMS-HD", HD);
    for (String solver : PaperSettings.ATOM_SOLVER.choices()) {
      variants.put("alpha 0.1, " + solver, "methods=gems alpha=0.1 beta=0 atom-solver=" + solver);
    }
    String adaptive = " relearn-graph-every=5 relearn-guard=";
    variants.put("re-learned graph", HD + adaptive + "false");
    variants.put("re-learned graph, guarded", HD + adaptive + "true");
    variants.put("graph from the signals", HD + " tree=data kernel=local");
    variants.put(
        "graph from the signals, re-learned", HD + " tree=data kernel=local" + adaptive + "false");
    variants.putAll(more);
    against("variant", seeds, variants);

    for (int oneIn : new int[] {4, 16}) {
      List<PaperSet> scarce = seeds.stream().map(set -> set.scarce(oneIn)).toList();
      against(
          scarce.get(0).training().count() + " training signals", scarce, learners(scarce.get(0)));
    }
  }

  /** The methods that start from signals, with their weights chosen. GEMS-HD comes first. */
  private static Map<String, String> learners(PaperSet set) {
    Map<String, String> methods = new LinkedHashMap<>();
    methods.put("GEMS-HD", HD);
    methods.put("GEMS", weights(set, "methods=gems"));
    methods.put("K-SVD", "methods=ksvd");
    methods.put("DGRDL", weights(set, "methods=dgrdl"));
    return methods;
  }

  /** The best α alone, the best β alone, or the two together. Both at zero is another method. */
  private static String weights(PaperSet set, String method) {
    Map.Entry<String, Double> alpha =
        best(set, ALPHAS.stream().map(flag -> method + " beta=0 " + flag).toList());
    Map.Entry<String, Double> beta =
        best(set, BETAS.stream().map(flag -> method + " alpha=0 " + flag).toList());
    String both =
        alpha.getKey().replace(" beta=0", "")
            + beta.getKey().substring(beta.getKey().lastIndexOf(' '));
    return Collections.min(
            List.of(alpha, beta, best(set, List.of(both))), Map.Entry.comparingByValue())
        .getKey();
  }

  private static Map.Entry<String, Double> best(PaperSet set, List<String> candidates) {
    PaperSet validation = set.validation();
    List<Map.Entry<String, Double>> tried = new ArrayList<>();
    for (String flags : candidates) {
      double error = validation.with(flags).error();
      System.err.printf(
          Locale.ROOT,
          "held-out error with %d signals, %s: %.5g%n",
          validation.training().count(),
          flags,
          error);
      tried.add(Map.entry(flags, error));
    }
    return Collections.min(tried, Map.Entry.comparingByValue());
  }

  /** Errors against sparsity and noise: the first method's own, and the others' in % above it. */
  private void order(Map<String, String> methods, boolean withLocality) {
    Settings settings = seeds.get(0).settings();
    SeedTable errors =
        new SeedTable(
            "RMSE, then % above it",
            Stream.concat(
                    Stream.of(settings.get(CompareSettings.SPARSITIES).split(","))
                        .map(terms -> "T = " + terms),
                    Stream.of(settings.get(CompareSettings.NOISE).split(","))
                        .map(level -> "noise " + level))
                .toList());
    SeedTable locality = new SeedTable("atoms", Locality.COLUMNS);
    for (PaperSet set : seeds) {
      double[] reference = null;
      for (Map.Entry<String, String> method : methods.entrySet()) {
        MethodResult standing = set.with(method.getValue()).run();
        double[] own =
            DoubleStream.concat(
                    Arrays.stream(standing.approximation()), Arrays.stream(standing.denoising()))
                .toArray();
        errors.add(method.getKey(), reference == null ? own : percentAbove(own, reference));
        reference = reference == null ? own : reference;
        if (withLocality) {
          locality.add(method.getKey(), Locality.of(Objects.requireNonNull(standing.model()), set));
        }
      }
    }
    errors.print();
    if (withLocality) {
      locality.print();
    }
    printSettings(methods);
  }

  /** The error at the sparsity of training, and in % above that of the first row. */
  private static void against(String title, List<PaperSet> sets, Map<String, String> rows) {
    SeedTable table = new SeedTable(title, List.of("RMSE", "% above the first row"));
    for (PaperSet set : sets) {
      double[] errors =
          rows.values().stream().mapToDouble(flags -> set.with(flags).error()).toArray();
      int row = 0;
      for (String name : rows.keySet()) {
        table.add(name, errors[row], 100 * (errors[row++] / errors[0] - 1));
      }
    }
    table.print();
    printSettings(rows);
  }

  private static double[] percentAbove(double[] errors, double[] reference) {
    return IntStream.range(0, errors.length)
        .mapToDouble(i -> 100 * (errors[i] / reference[i] - 1))
        .toArray();
  }

  private static void printSettings(Map<String, String> rows) {
    System.out.println();
    rows.forEach((name, flags) -> System.out.println("- " + name + ": " + flags));
  }
}
