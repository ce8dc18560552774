package gems.prepare;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.input.LabelledSignals;
import gems.io.input.NodeList;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.io.table.Shuffle;
import gems.io.table.TableFiles;
import gems.io.text.CellText;
import gems.io.text.Times;
import gems.prepare.EventReader.Batch;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Turns timed points into signals: for each interval, the events nearest to each point of a grid.
 *
 * <p>The files are parsed once, into 12 bytes an event. One reduction gives the period and each
 * point's total, and one shuffle brings the events of the kept points to their block of intervals.
 */
public final class Preparation {
  private final Location source;
  private final List<EventReader> readers = new ArrayList<>();
  private final Log log;
  private final Grid grid;
  private final Intervals intervals;
  private final boolean degrees;
  private final boolean distinct;

  /** Events of one block, as their places in it, with their values if distinct ones are counted. */
  private record Hits(int[] places, List<String> values) implements Serializable {}

  /**
   * The shape of the result: {@code count} intervals from {@code first} on, in blocks of {@code
   * rows}.
   */
  private record Shape(
      Intervals intervals, long first, long count, int rows, Map<Integer, Integer> nodes)
      implements Serializable {}

  /** Finds the columns and the date format, and checks the first rows. It does not need Spark. */
  public Preparation(
      String path,
      EventOptions options,
      Grid grid,
      Intervals intervals,
      Configuration configuration,
      Log log)
      throws IOException {
    this.log = log;
    this.grid = grid;
    this.intervals = intervals;
    source = Location.of(path, configuration);
    List<EventColumns> files =
        TableFiles.tables(source, options.reading(), log).stream()
            .map(table -> EventColumns.of(table, options))
            .toList();
    EventColumns first = files.get(0);
    degrees = first.degrees();
    distinct = first.distinct() >= 0;
    grid.check(degrees);
    Times times = EventColumns.times(files, options.dateFormat(), intervals.zone());
    for (EventColumns file : files) {
      List<EventReader> more =
          file.table().slices().stream()
              .map(
                  slice ->
                      new EventReader(
                          file,
                          slice,
                          grid,
                          intervals,
                          times,
                          options.reading().missing(),
                          options.skipBad()))
              .toList();
      if (!more.isEmpty()) {
        more.get(0).checkHead();
      }
      readers.addAll(more);
    }
    if (readers.isEmpty()) {
      throw source.refuse("has no rows of data.");
    }
    List<String> names = first.table().columns();
    log.say(
        "Time: %s (%s). Position: %s.",
        CellText.listed(Arrays.stream(first.time().columns()).mapToObj(names::get).toList()),
        times,
        CellText.listed(List.of(names.get(first.y()), names.get(first.x()))));
  }

  /**
   * Writes the signals and then the nodes, and returns what was kept and dropped.
   *
   * @param fixed the nodes to keep whatever their events, or null to keep those with more than
   *     {@code minEvents}
   */
  public List<String> run(
      Supplier<JavaSparkContext> spark,
      @Nullable NodeList fixed,
      long minEvents,
      Location signalsFile,
      Location nodesFile)
      throws IOException {
    TableWriter signals = TableWriter.at(signalsFile);
    TableWriter nodes = TableWriter.at(nodesFile);
    for (EventReader reader : readers) {
      Location input = reader.columns().table().file().location();
      if (input.isWithin(signalsFile) || input.isWithin(nodesFile)) {
        throw input.refuse("would be replaced by the output. Choose another --output.");
      }
    }
    int[] given =
        fixed == null
            ? null
            : grid.points(fixed.alignedTo(fixed.ids(), "", Log.SILENT), fixed.name());
    JavaRDD<Batch> batches =
        Shuffle.spread(spark.get(), readers)
            .flatMap(EventReader::batches)
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      EventTally tally =
          batches.treeAggregate(new EventTally(), EventTally::add, EventTally::merge);
      int[] points = given != null ? given : busy(tally, minEvents);
      Shape shape = shape(tally, points);
      warnOfEmptyEnds(tally, shape);
      Broadcast<Shape> shared = spark.get().broadcast(shape);
      boolean once = distinct;
      JavaRDD<LabelledSignals> blocks =
          Shuffle.send(
                  batches.flatMap(batch -> scatter(batch, shared.value())),
                  (int) ((shape.count() + shape.rows() - 1) / shape.rows()))
              .mapPartitionsWithIndex(
                  (block, hits) -> List.of(count(block, hits, shared.value(), once)).iterator(),
                  true);
      signals.writeSignals("time", Arrays.stream(points).mapToObj(grid::id).toList(), blocks);
      writeNodes(nodes, points);
      long kept =
          Arrays.stream(points).mapToLong(point -> tally.events.getOrDefault(point, 0L)).sum();
      String reason =
          given != null ? "that are not in --nodes" : "with at most " + minEvents + " events";
      return List.of(
          tally.summary()
              + (kept == tally.counted()
                  ? ""
                  : String.format(
                      Locale.ROOT, " Dropped %,d at points %s.", tally.counted() - kept, reason)),
          String.format(
              Locale.ROOT,
              "Kept %,d events, as %,d signals (%s to %s) on %,d nodes.",
              kept,
              shape.count(),
              intervals.label(shape.first()),
              intervals.label(shape.first() + shape.count() - 1),
              points.length));
    } finally {
      batches.unpersist(false);
    }
  }

  /** Bounds on another clock than the events' leave hours of zeros that look like data. */
  private void warnOfEmptyEnds(EventTally tally, Shape shape) {
    if (tally.events.isEmpty()) {
      return;
    }
    long before = tally.first - shape.first();
    long after = shape.first() + shape.count() - 1 - tally.last;
    if (before + after > 0) {
      log.say(
          "%s: the first %d and the last %d intervals have no event, and are written as zeros. --from and --to are read in %s, unless they have an offset.",
          source, before, after, intervals.zone());
    }
  }

  private int[] busy(EventTally tally, long minEvents) {
    int[] points =
        tally.events.entrySet().stream()
            .filter(point -> point.getValue() > minEvents)
            .mapToInt(Map.Entry::getKey)
            .toArray();
    if (points.length == 0) {
      throw tally.events.isEmpty()
          ? nothingLeft(tally)
          : source.refuse(
              "no point has more than --min-events %d; the busiest has %d.",
              minEvents, Collections.max(tally.events.values()));
    }
    if (points.length >= Limits.COLUMNS) {
      throw source.refuse(
          "%,d points are kept, and the limit is %,d. Raise --min-events, or take a coarser --grid.",
          points.length, Limits.COLUMNS);
    }
    return points;
  }

  private BadInputException nothingLeft(EventTally tally) {
    return source.refuse("no event is left. %s --bbox is SOUTH,WEST,NORTH,EAST.", tally.summary());
  }

  private Shape shape(EventTally tally, int[] points) {
    if (tally.events.isEmpty() && (intervals.from() == null || intervals.to() == null)) {
      throw nothingLeft(tally);
    }
    long first = intervals.first(tally.first);
    long count = intervals.last(tally.last) - first + 1;
    if (count > Limits.INDEXED_SIGNALS) {
      throw source.refuse(
          "%s to %s is %,d intervals, and the limit is %,d. Give --from and --to, or a longer --interval.",
          intervals.label(first),
          intervals.label(first + count - 1),
          count,
          Limits.INDEXED_SIGNALS);
    }
    Map<Integer, Integer> nodes = new HashMap<>();
    Arrays.stream(points).forEach(point -> nodes.put(point, nodes.size()));
    return new Shape(intervals, first, count, Limits.sliceRows(count, points.length), nodes);
  }

  private static Iterator<Tuple2<Integer, Hits>> scatter(Batch batch, Shape shape) {
    Map<Integer, IntStream.Builder> places = new HashMap<>();
    Map<Integer, List<String>> values = new HashMap<>();
    for (int i = 0; i < batch.points().length; i++) {
      Integer node = shape.nodes().get(batch.points()[i]);
      if (node != null) {
        int row = (int) (batch.intervals()[i] - shape.first());
        places
            .computeIfAbsent(row / shape.rows(), block -> IntStream.builder())
            .add(row % shape.rows() * shape.nodes().size() + node);
        if (!batch.values().isEmpty()) {
          values
              .computeIfAbsent(row / shape.rows(), block -> new ArrayList<>())
              .add(batch.values().get(i));
        }
      }
    }
    return places.entrySet().stream()
        .map(
            block ->
                new Tuple2<>(
                    block.getKey(),
                    new Hits(
                        block.getValue().build().toArray(),
                        values.getOrDefault(block.getKey(), List.of()))))
        .iterator();
  }

  private static LabelledSignals count(int block, Iterator<Hits> all, Shape shape, boolean once) {
    long start = (long) block * shape.rows();
    List<String> labels =
        LongStream.range(start, Math.min(start + shape.rows(), shape.count()))
            .mapToObj(row -> shape.intervals().label(shape.first() + row))
            .toList();
    double[] counts = new double[labels.size() * shape.nodes().size()];
    Set<Map.Entry<Integer, String>> seen = new HashSet<>();
    while (all.hasNext()) {
      Hits hits = all.next();
      for (int i = 0; i < hits.places().length; i++) {
        if (!once || seen.add(Map.entry(hits.places()[i], hits.values().get(i)))) {
          counts[hits.places()[i]]++;
        }
      }
    }
    int size = shape.nodes().size();
    for (int row = 0; row < labels.size(); row++) {
      if (shape.intervals().isSkipped(shape.first() + start + row)
          && Arrays.stream(counts, row * size, (row + 1) * size).sum() == 0) {
        Arrays.fill(counts, row * size, (row + 1) * size, Double.NaN);
      }
    }
    return new LabelledSignals(labels, new Signals(size, counts));
  }

  private void writeNodes(TableWriter file, int[] points) throws IOException {
    file.write(
        List.of(
            Column.text("id"),
            Column.number(degrees ? "lat" : "x"),
            Column.number(degrees ? "lon" : "y")),
        Arrays.stream(points)
            .mapToObj(
                point -> {
                  double x = grid.rounded(grid.x(point));
                  double y = grid.rounded(grid.y(point));
                  return new Object[] {grid.id(point), degrees ? y : x, degrees ? x : y};
                })
            .iterator());
  }
}
