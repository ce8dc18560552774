package gems.release;

import static gems.release.Release.ROOT;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.cli.Main;
import gems.ml.GemsModel;
import gems.release.Release.Call;
import gems.release.Release.Interruption;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.sql.SparkSession;

/**
 * Makes the files of {@link Release}. Run it with the released jar on the class path in place of
 * today's classes. It uses only what was released.
 */
final class Recording {
  private static final int HOURS = 192;
  private static final int NEW_HOURS = 8;

  private Recording() {}

  public static void main(String[] words) throws Exception {
    Path scratch = Files.createTempDirectory("gems-release");
    try (SparkSession spark = SparkSession.builder().master("local[2]").getOrCreate()) {
      inventData();
      for (Call training : Release.MODELS) {
        Path model = Release.model(training);
        Main.main(training.words("--model", model));
        for (Call task : Release.TASKS) {
          Main.main(task.words("--model", model, "--output", Release.result(training, task)));
        }
      }
      for (Interruption run : Release.INTERRUPTIONS) {
        interrupt(run, scratch.resolve(run.call().name()));
      }
      PipelineModel fitted = Stages.pipeline().fit(Stages.frame("signals.csv"));
      Stages.pipeline().save(Stages.path("pipeline"));
      Stages.evaluator().save(Stages.path("evaluator"));
      fitted.save(Stages.path("fitted"));
      new ObjectMapper()
          .writeValue(
              Path.of(Stages.path("fitted.json")).toFile(),
              Stages.outputs(fitted, Stages.evaluator()));
      Files.write(ROOT.resolve("java.txt"), Signatures.all((GemsModel) fitted.stages()[1]));
    }
  }

  /** Copies the checkpoint when the log tells of the iteration, and lets the run finish. */
  private static void interrupt(Interruption run, Path scratch) {
    Path checkpoint = scratch.resolve("checkpoint");
    Path model = scratch.resolve("model");
    ByteArrayOutputStream watcher =
        new ByteArrayOutputStream() {
          @Override
          public void flush() {
            long stages =
                toString(StandardCharsets.UTF_8)
                    .lines()
                    .filter(line -> line.matches("iteration +" + run.iteration() + "\\b.*"))
                    .count();
            try {
              if (stages == run.stage() && !Files.exists(run.folder())) {
                Release.copy(checkpoint, run.folder());
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
        };
    PrintStream err = System.err;
    System.setErr(new PrintStream(watcher, true, StandardCharsets.UTF_8));
    Main.main(run.call().words("--model", model, "--checkpoint", checkpoint));
    System.setErr(err);
    Main.main(Release.EVALUATE.words("--model", model, "--output", run.folder() + ".json"));
  }

  /** Hourly signals on a grid: a daily wave, a few bumps that come and go, and noise. */
  private static void inventData() throws IOException {
    Files.createDirectories(ROOT);
    List<String> nodes = new ArrayList<>(List.of("id,x,y"));
    List<String> edges = new ArrayList<>(List.of("source,target,weight"));
    for (int node = 0; node < Stages.NODES; node++) {
      double[] place = Stages.PLACES[node];
      nodes.add(String.format(Locale.ROOT, "n%d,%.2f,%.2f", node, place[0], place[1]));
      if (node % 4 > 0) {
        edges.add("n" + (node - 1) + ",n" + node + "," + (1 + node % 3));
      }
      if (node >= 4) {
        edges.add("n" + (node - 4) + ",n" + node + ",1");
      }
    }
    Files.write(ROOT.resolve("nodes.csv"), nodes);
    Files.write(ROOT.resolve("edges.csv"), edges);
    writeSignals("signals.csv", 0, HOURS, 0);
    writeSignals("gaps.csv", 0, HOURS, 0.1);
    writeSignals("new.csv", HOURS, NEW_HOURS, 0);
    writeSignals("new-gaps.csv", HOURS, NEW_HOURS, 0.2);
  }

  private static void writeSignals(String file, int first, int count, double missing)
      throws IOException {
    Random random = new Random(first);
    List<String> lines = new ArrayList<>();
    lines.add(
        IntStream.range(0, Stages.NODES)
            .mapToObj(node -> ",n" + node)
            .collect(Collectors.joining("", "time", "")));
    for (int hour = first; hour < first + count; hour++) {
      StringBuilder line =
          new StringBuilder(LocalDateTime.of(2024, 3, 4, 0, 0).plusHours(hour) + ":00");
      double[] centre = Stages.PLACES[3 * random.nextInt(6)];
      double height = 4 * random.nextGaussian();
      for (double[] place : Stages.PLACES) {
        double value =
            3 * Math.sin(Math.PI * hour / 12 + place[0] / 2)
                + height * Math.exp(-Math.hypot(place[0] - centre[0], place[1] - centre[1]))
                + 0.3 * random.nextGaussian();
        line.append(
            random.nextDouble() < missing ? "," : String.format(Locale.ROOT, ",%.2f", value));
      }
      lines.add(line.toString());
    }
    Files.write(ROOT.resolve(file), lines);
  }
}
