package gems.io.store;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.graph.Synthetic;
import gems.linalg.SparseColumns;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.TaskSettings;
import gems.spacetime.SpaceTimeModel;
import gems.store.SavedModels;
import gems.tasks.Approximator;
import gems.tasks.Bounds;
import gems.tasks.Denoiser;
import gems.tasks.Inpainter;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.tasks.Score;
import gems.tasks.Scorer;
import gems.time.Timeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Small saved models of every format, each with the results that it gave when it was made. */
final class Fixtures {
  static final Path ROOT =
      Path.of(System.getProperty("gems.root"), "spark-job/src/test/resources/models");

  private static final int SIZE = 40;

  /** What the current format added. Other kinds of model are stored as in the formats before. */
  private static final Map<String, String> KINDS =
      Map.of(
          "local",
          "local=true atoms=80 sparsity=5 rank=2 atom-sparsity=6 iterations=3 calibrate=true gaussian-rank=4 exemplars=24",
          "time",
          "time=rows period=10 atoms=40 sparsity=3 rank=2 atom-sparsity=4 iterations=2 calibrate=true gaussian-rank=2 exemplars=0");

  /** The file beside a fixture's folder. */
  record Expected(double[] signals, Map<String, double[]> results) {}

  private Fixtures() {}

  /** Makes the current format's fixtures that are missing. One that exists is never made again. */
  public static void main(String[] words) throws IOException {
    Synthetic source = Synthetic.of(SIZE, 7);
    Random random = new Random(7);
    double[] signals =
        Arrays.stream(source.signals(200, 3).values())
            .map(value -> value + 0.02 * random.nextGaussian())
            .toArray();
    for (String kind : KINDS.keySet()) {
      Path folder = ROOT.resolve("format-" + SavedModels.FORMAT_VERSION).resolve(kind);
      if (!Files.exists(folder)) {
        Model model =
            SmallRun.train(
                LocalPartitions.split(
                    kind.equals("time") ? inTime(source.signals(0, 200)) : source.signals(0, 200),
                    1),
                source.nodes(),
                KINDS.get(kind),
                run -> Checkpoints.NONE);
        StoredModels.save(model, folder, false);
        new ObjectMapper()
            .writerWithDefaultPrettyPrinter()
            .writeValue(
                Path.of(folder + ".json").toFile(), new Expected(signals, results(model, signals)));
      }
    }
  }

  /** Each row keeps most of the last, and gains a cycle of ten rows. */
  private static Signals inTime(Signals signals) {
    double[] values = signals.values().clone();
    for (int cell = SIZE; cell < values.length; cell++) {
      int row = cell / SIZE;
      values[cell] =
          0.8 * values[cell - SIZE] + 0.6 * values[cell] + 0.05 * Math.sin(Math.PI * row / 5);
    }
    return new Signals(SIZE, values);
  }

  /** The folder of every fixture. */
  static List<Path> all() throws IOException {
    try (Stream<Path> paths = Files.walk(ROOT, 2)) {
      return paths
          .filter(path -> ROOT.relativize(path).getNameCount() == 2 && Files.isDirectory(path))
          .sorted()
          .toList();
    }
  }

  /** What each command makes of some signals. */
  static Map<String, double[]> results(Model model, double[] values) {
    Signals signals = new Signals(model.nodes().size(), values);
    double[] gaps = values.clone();
    for (int cell = 0; cell < gaps.length; cell += 5) {
      gaps[cell] = Double.NaN;
    }
    Approximator approximator = new Approximator(model);
    SparseColumns codes = approximator.encode(signals, model.sparsity(), 0);
    Map<String, double[]> results = new TreeMap<>();
    results.put("encode", Arrays.stream(codes.indices()).asDoubleStream().toArray());
    results.put("reconstruct", approximator.decode(codes).values());
    results.put(
        "denoise", new Denoiser(model).denoise(signals, new Denoiser.Noise(0.02, 0.02)).values());
    results.put(
        "inpaint", new Inpainter(model).inpaint(new Signals(signals.size(), gaps)).values());
    if (model.settings().get(TaskSettings.CALIBRATE)) {
      results.put("denoise at an estimated level", new Denoiser(model).denoise(signals).values());
      results.put(
          "score", new Scorer(model).score(signals).stream().mapToDouble(Score::value).toArray());
    }
    if (SpaceTimeModel.of(model).isPresent()) {
      try (Scope scope = new Scope()) {
        Repairer.Job job =
            new Repairer(model, Part.ALL)
                .on(
                    LocalPartitions.split(new Signals(signals.size(), gaps), 1),
                    new Repairer.Request(Timeline.ofRows(signals.count()), Bounds.USUAL, true),
                    scope,
                    Log.SILENT);
        Repairer.Repaired filled = job.inpaint().signals().collect().get(0);
        results.put("inpaint in time", filled.values().values());
        results.put("its errors", filled.errors().values());
        results.put(
            "denoise in time",
            job.denoise(OptionalDouble.of(0.2)).signals().collect().get(0).values().values());
      }
    }
    return results;
  }
}
