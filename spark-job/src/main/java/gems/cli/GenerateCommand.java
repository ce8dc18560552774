package gems.cli;

import gems.data.BadInputException;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.io.fs.Location;
import gems.io.input.LabelledSignals;
import gems.io.output.Column;
import gems.io.output.ModelExport;
import gems.io.output.TableWriter;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.spark.SerialisedValue;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import picocli.CommandLine.Option;

/** Writes the paper's synthetic set. The executors make the signals. */
@picocli.CommandLine.Command(
    name = "generate",
    description = "Write the paper's synthetic set: piecewise-smooth signals on random nodes.",
    footer = "%nExample:%n  gems generate --size 256 --output synthetic")
final class GenerateCommand extends Command {
  private static final Setting<Integer> SIZE =
      Setting.integer("size", null, 2, "Nodes, N. Required.").everyday();
  private static final Setting<Integer> COUNT =
      Setting.integer(
              "count",
              null,
              1,
              "Signals, M. Default: 10 a node, as in the paper, up to 200 million cells.")
          .everyday();
  static final List<String> FORMATS = List.of("csv", "parquet", "npy");
  private static final Setting<String> FORMAT =
      Setting.choice("format", "csv", FORMATS, "Format of the signals.").everyday();

  private static final int SIGNALS_PER_NODE = 10;
  private static final int DEFAULT_CELLS = 200_000_000;
  private static final int BLOCK_CELLS = 1 << 22;

  /** Signals are smoothed this many at a time, so a smaller block would waste work. */
  private static final int BLOCK_SIGNALS = 16;

  private static final int MOST_EDGES = 1_000_000;

  /** The heap that a node takes, in its graph and in one block. */
  private static final int BYTES_PER_NODE = 1500;

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      description = "Folder for the signals, nodes.csv and, up to a million edges, edges.csv.")
  String output = "";

  @Option(names = "--overwrite", description = "Replace the files of an earlier set in the folder.")
  boolean overwrite;

  @Override
  List<Setting<?>> declaredSettings() {
    return Stream.concat(
            Stream.<Setting<?>>of(SIZE, COUNT, LearningSettings.SEED, FORMAT),
            Synthetic.SETTINGS.stream())
        .toList();
  }

  @Override
  void execute() throws IOException {
    Settings settings = settings();
    int size = size(settings);
    int count =
        settings.getOr(COUNT, (int) Math.min((long) SIGNALS_PER_NODE * size, DEFAULT_CELLS / size));
    Location folder = Location.of(output, hadoop());
    Location signals = folder.child("signals." + settings.get(FORMAT));
    Location nodes = folder.child("nodes.csv");
    Location edges = folder.child("edges.csv");
    for (Location file : List.of(signals, nodes, edges)) {
      if (!overwrite && file.exists()) {
        throw BadInputException.of("%s already exists. Add --overwrite to replace it.", file);
      }
      TableWriter.at(file);
    }

    Synthetic set = Synthetic.of(size, settings.get(LearningSettings.SEED), settings);
    TableWriter table =
        settings.is(FORMAT, "csv") ? TableWriter.at(signals) : TableWriter.at(signals).asFloats();
    table.writeSignals(null, set.nodes().ids(), blocks(set, size, count));
    writeNodes(set.nodes(), nodes);
    // A node of the sparse graph has about 5 edges of its own.
    if ((set.dense() ? size * (size - 1L) / 2 : 5L * size) <= MOST_EDGES) {
      ModelExport.writeEdges(set.graph(), set.nodes().ids(), edges);
    } else {
      edges.fileSystem().delete(edges.path(), false);
    }
    out().printf("Wrote %d signals on %d nodes to %s.%n", count, size, signals);
    if (set.dense()) {
      log()
          .line(
              "To train on the paper's graph from nodes.csv, add --kernel gaussian --kernel-width 0.5.");
    }
  }

  private static int size(Settings settings) {
    if (!settings.has(SIZE)) {
      throw new BadInputException("--size is required: the number of nodes.");
    }
    long size = settings.get(SIZE);
    long heap = Runtime.getRuntime().maxMemory();
    if (size * BYTES_PER_NODE > heap) {
      throw BadInputException.of(
          "--size %d needs about %.1f GB of memory, and the driver has %.1f GB.",
          size, size * BYTES_PER_NODE * 1e-9, heap * 1e-9);
    }
    return (int) size;
  }

  private JavaRDD<LabelledSignals> blocks(Synthetic set, int size, int count) {
    int rows = BLOCK_SIGNALS * Math.max(1, BLOCK_CELLS / size / BLOCK_SIGNALS);
    List<Integer> firsts =
        IntStream.rangeClosed(0, (count - 1) / rows).mapToObj(i -> i * rows).toList();
    Broadcast<SerialisedValue<Synthetic>> shared = spark().broadcast(new SerialisedValue<>(set));
    return spark()
        .parallelize(firsts, firsts.size())
        .map(
            first -> {
              int length = Math.min(rows, count - first);
              return new LabelledSignals(
                  LongStream.range(first, (long) first + length).mapToObj(Long::toString).toList(),
                  shared.value().value().signals(first, length));
            });
  }

  private static void writeNodes(Nodes nodes, Location file) throws IOException {
    double[] places = nodes.coordinates();
    TableWriter.at(file)
        .write(
            List.of(Column.integer("id"), Column.number("x"), Column.number("y")),
            IntStream.range(0, nodes.size())
                .mapToObj(node -> new Object[] {node, places[2 * node], places[2 * node + 1]})
                .iterator());
  }
}
