package gems.report;

import gems.data.BadInputException;
import gems.data.Shared;
import gems.data.Signals;
import gems.io.input.LabelledSignals;
import gems.io.input.SignalSource;
import gems.model.Model;
import gems.settings.Setting;
import gems.spark.SparkPartitions;
import gems.tasks.TimeUse;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionPruningRDD;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * One self-contained HTML page that shows what a model learned.
 *
 * <p>Its cost does not grow with the number of signals: it reads a few partitions, spread over the
 * input, and a sample of each. The same model and signals give the same page.
 */
public final class Report {
  public static final Setting<String> UNITS =
      Setting.choice(
          "units", null, List.of(), "The signals' units, such as mph, for axes and legends.");

  private static final int MOST_PARTITIONS = 16;
  private static final int MOST_SIGNALS = 8192;
  private static final int CURVE_SIGNALS = 200;
  private static final int MOST_CELLS = 1 << 23;
  private static final int CURVE_CELLS = 1 << 17;

  private Report() {}

  /**
   * The page.
   *
   * @param source aligned to the model's nodes; null for a page about the model alone
   * @param trainedOn whether the model was trained on these signals
   * @param units may be empty
   * @param dateFormat as for {@link Times#detect}
   */
  public static String html(
      Model model,
      @Nullable SignalSource source,
      boolean trainedOn,
      String units,
      @Nullable String dateFormat) {
    Maps maps = new Maps(model, units);
    Page page =
        new Page(
            Markup.text(
                "A %s dictionary on %,d nodes",
                model.settings().method().title(), model.nodes().size()));
    ModelSections own = new ModelSections(model, page, maps);
    List<Object> groupings = List.of();
    if (source == null) {
      page.grid("tiles", own.tiles());
      explainMaps(model, page, maps);
      page.grid("two", own.curve().stream().toList());
      own.events();
      new AtomSections(model, page, maps).sample();
    } else {
      JavaRDD<LabelledSignals> blocks = labelled(source);
      CodedSample reading =
          read(new CodedSample.Reader(model, maps.shown()), blocks, model.nodes().size());
      if (reading.codes().isEmpty()) {
        throw BadInputException.of(
            "%s: there is no signal with a value to report on.", source.name());
      }
      SignalSections signals = new SignalSections(model, page, maps, reading);
      page.grid("tiles", Stream.concat(own.tiles().stream(), signals.tiles().stream()).toList());
      boolean everyPartition = blocks.getNumPartitions() <= partitionsRead(model.nodes().size());
      boolean sampled = reading.codes().size() < reading.seen() || !everyPartition;
      page.paragraph(
          "Shown on %s %,d %s.",
          sampled ? "a sample of" : "all",
          reading.codes().size(),
          trainedOn
              ? "training signals, which fit the model better, and look less unusual, than new ones do"
              : "signals");
      explainMaps(model, page, maps);
      page.grid(
          "two",
          Stream.concat(
                  own.curve().stream(),
                  Stream.of(signals.curve(trainedOn ? "the training signals" : "these signals")))
              .toList());
      own.events();
      groupings = signals.atomsAndGroups(source.labelName().orElse("label"), dateFormat);
      signals.reconstruction();
      signals.unusual(everyPartition);
      signals.overTime(courses(model, blocks, dateFormat));
    }
    own.graph();
    own.settings();
    return page.html(maps.json(groupings));
  }

  private static void explainMaps(Model model, Page page, Maps maps) {
    String places =
        model.nodes().placed()
            ? ""
            : model.graph().edges() > 0
                ? " The nodes have no coordinates, so the graph’s edges decide their places."
                : " The nodes have neither coordinates nor edges, so they stand in rows, in the order of the input.";
    String subset =
        maps.shown().length < model.nodes().size()
            ? Markup.text(" Maps show a random %,d of the nodes.", maps.shown().length)
            : "";
    page.paragraph(
        "Point at a node for its value. Double-click a map to zoom, and drag to move.%s%s",
        places, subset);
  }

  /** Numbering the rows of a large input would mean reading all of it. */
  private static JavaRDD<LabelledSignals> labelled(SignalSource source) {
    JavaRDD<Signals> plain = source.signals();
    if (source.labelName().isPresent() || plain.getNumPartitions() <= MOST_PARTITIONS) {
      return source.blocks();
    }
    return plain.mapPartitionsWithIndex(
        (block, one) -> {
          Signals signals = one.next();
          List<String> labels =
              IntStream.range(0, signals.count())
                  .mapToObj(row -> "row " + row + " of block " + block)
                  .toList();
          return List.of(new LabelledSignals(labels, signals)).iterator();
        },
        true);
  }

  /** On a very large graph a partition costs as much for one signal as for many. */
  private static int partitionsRead(int size) {
    return Math.max(1, Math.min(MOST_PARTITIONS, MOST_CELLS / size / 8));
  }

  private static SparkPartitions<LabelledSignals> only(
      JavaRDD<LabelledSignals> blocks, Set<Integer> places) {
    return new SparkPartitions<>(
        blocks.wrapRDD(
            PartitionPruningRDD.create(
                blocks.rdd(), (Function1<Object, Object> & Serializable) places::contains)));
  }

  /** From the last partitions, if the model knows of time. */
  private static List<NodeCourses.Course> courses(
      Model model, JavaRDD<LabelledSignals> blocks, @Nullable String dateFormat) {
    if (!TimeUse.knows(model)) {
      return List.of();
    }
    int count = blocks.getNumPartitions();
    Set<Integer> last =
        IntStream.range(Math.max(0, count - partitionsRead(model.nodes().size())), count)
            .boxed()
            .collect(Collectors.toSet());
    return NodeCourses.of(model, only(blocks, last), dateFormat);
  }

  private static CodedSample read(
      CodedSample.Reader reader, JavaRDD<LabelledSignals> blocks, int size) {
    int partitions = blocks.getNumPartitions();
    int chosen = Math.min(partitions, partitionsRead(size));
    int forCurve = Math.min(CURVE_SIGNALS, CURVE_CELLS / size) / chosen;
    int quota = Math.max(1, Math.min(MOST_SIGNALS, MOST_CELLS / size) / chosen);
    Set<Integer> places =
        IntStream.range(0, chosen)
            .mapToObj(i -> CodedSample.drawnRow(i, chosen, partitions))
            .collect(Collectors.toSet());
    try (Shared<CodedSample.Reader> shared = new SparkPartitions<>(blocks).share(reader)) {
      return only(blocks, places)
          .map(
              (partition, block) ->
                  shared
                      .get()
                      .read(
                          block.labels(),
                          block.signals(),
                          quota,
                          Math.max(1, Math.min(quota / 4, forCurve))))
          // Merging drops most of the signals to draw, so an executor does it.
          .<CodedSample>exchange(1, (partition, reading) -> Map.of(0, reading))
          .map((partition, readings) -> readings.stream().reduce(CodedSample::merge).orElseThrow())
          .collect()
          .get(0);
    }
  }
}
