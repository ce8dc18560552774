package gems.release;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** The files that the released build made, and the command lines that made them. */
final class Release {
  static final Path ROOT =
      Path.of(System.getProperty("gems.root"), "spark-job/src/test/resources/release");

  /** Kernels of different widths round differently. */
  static final double SHARE_OF_LARGEST = 1e-3;

  private static final String SMALL = " --gaussian-rank 4 --exemplars 24 --no-report";
  private static final String PLACED = "train --signals @signals.csv --nodes @nodes.csv";

  /** A command line and the name of what it made. */
  record Call(String name, String line) {
    /** The words, with each {@code @FILE} as a path below {@link #ROOT}, and then some more. */
    String[] words(Object... more) {
      return Stream.concat(
              Arrays.stream(line.split(" "))
                  .map(word -> word.startsWith("@") ? ROOT.resolve(word.substring(1)) : word),
              Arrays.stream(more))
          .map(String::valueOf)
          .toArray(String[]::new);
    }
  }

  /** A training run that was cut off after an iteration of its first or second stage. */
  record Interruption(Call call, int stage, int iteration) {
    Path folder() {
      return ROOT.resolve("checkpoints").resolve(call.name());
    }
  }

  static final List<Call> MODELS =
      List.of(
          new Call("gems", PLACED + SMALL),
          new Call("gems-hd", PLACED + " --method gems-hd --iterations 3 --pursuit omp" + SMALL),
          new Call("dgrdl", PLACED + " --method dgrdl --iterations 3" + SMALL),
          new Call("polynomial", PLACED + " --method polynomial --iterations 3" + SMALL),
          new Call("haar", PLACED + " --method haar" + SMALL));

  static final List<Call> TASKS =
      List.of(
          new Call("encode", "encode --signals @new.csv"),
          new Call("reconstruct", "reconstruct --signals @new.csv"),
          new Call("denoise", "denoise --signals @new.csv"),
          new Call("denoise-known", "denoise --signals @new.csv --noise-sigma 0.3"),
          new Call("inpaint", "inpaint --signals @new-gaps.csv"),
          new Call("score", "score --signals @new.csv"));

  static final List<Interruption> INTERRUPTIONS =
      List.of(
          new Interruption(new Call("pilot", PLACED), 1, 2),
          new Interruption(new Call("final", PLACED + " --iterations 4"), 2, 2),
          new Interruption(
              new Call("gaps", "train --signals @gaps.csv --nodes @nodes.csv --iterations 4"),
              1,
              2),
          new Interruption(
              new Call(
                  "warm",
                  PLACED + " --sparsity 3 --split time --iterations 4 --init-model @models/gems"),
              1,
              2),
          new Interruption(
              new Call(
                  "from-haar", PLACED + " --method gems --iterations 4 --init-model @models/haar"),
              1,
              2),
          new Interruption(
              new Call(
                  "paper",
                  "train --signals @signals.csv --edges @edges.csv --basis haar --no-center"
                      + " --holdout 0 --iterations 5 --atom-sparsity 6 --alpha 0.01"
                      + " --relearn-graph-every 2 --no-relearn-guard"),
              1,
              3));

  static final Call EVALUATE = new Call("evaluate", "evaluate --signals @new.csv --json");

  private Release() {}

  static Path model(Call training) {
    return ROOT.resolve("models").resolve(training.name());
  }

  static Path result(Call training, Call task) {
    return ROOT.resolve("results").resolve(training.name()).resolve(task.name() + ".csv");
  }

  static void copy(Path from, Path to) throws IOException {
    Files.createDirectories(to.getParent());
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path path : paths.toList()) {
        Files.copy(path, to.resolve(from.relativize(path)));
      }
    }
  }
}
