package gems.io.input;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.NodeIds;
import gems.io.fs.Limits;
import gems.io.input.PivotIndex.Part;
import gems.io.table.Batches;
import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Signals whose values are spread over the rows of a file: long, or in columns. One shuffle brings
 * each value to its block. The driver holds the node ids and the labels, but no values.
 */
final class PivotLayout implements SignalLayout {
  private static final int BATCH_CELLS = 1 << 20;

  /**
   * With fewer values than one in this many cells, the wrong column was surely taken for the time.
   */
  private static final int SPARSEST = 1000;

  /** Where a value goes. */
  private record Index(
      List<String> nodes,
      NodeIds nodePlaces,
      List<String> labels,
      NodeIds labelPlaces,
      int blockRows,
      double absent,
      boolean oneFile,
      List<Part> parts,
      MissingMarkers markers,
      RowRules.@Nullable Merge merge)
      implements Serializable {}

  /** Values for one block, with their places in it. */
  private record Cells(int[] places, double[] values) implements Serializable {}

  private final PivotIndex survey;
  private final List<String> nodes;
  private final SignalOptions options;
  private @Nullable JavaRDD<LabelledSignals> blocks;

  private PivotLayout(PivotIndex survey, SignalOptions options) {
    this.survey = survey;
    nodes = survey.nodes();
    this.options = options;
  }

  static PivotLayout of(
      List<PivotColumns> files, SignalOptions options, Supplier<JavaSparkContext> spark, Log log) {
    boolean absentIsZero = options.absentIsZero();
    files.forEach(file -> file.table().checkHead(file.values()));
    PivotIndex survey = PivotIndex.of(files, spark);
    Table table = files.get(0).table();
    boolean isLong = files.get(0).isLong();
    long cells = (long) survey.nodes().size() * survey.labels().size();
    if (isLong && !absentIsZero && cells / SPARSEST > survey.rows()) {
      throw table.refuse(
          "has %,d rows for %,d nodes at %,d times, so nearly every cell would be missing. Round the times to a common interval, or give --absent-is-zero.",
          survey.rows(), survey.nodes().size(), survey.labels().size());
    }
    if (isLong
        && options.layout() == null
        && survey.rows() >= TableEvidence.TELLING_ROWS
        && survey.rows() == survey.nodes().size()
        && survey.rows() == survey.labels().size()) {
      throw table.refuse(
          "each row has a time and a node of its own, so %s may not hold the nodes. Give --node-column, or --layout wide if each row is a signal.",
          CellText.listed(ColumnUse.names(table, files.get(0).node())));
    }
    log.say(
        "%s is read as %s%s: %d signals on %d nodes.%s",
        table.file().location(),
        isLong ? "long" : "a row a node",
        files.get(0).pathId() != null
            ? ", with each file's node in its path"
            : files.get(0).isNumbered()
                ? ""
                : ", with the ids in "
                    + CellText.listed(ColumnUse.names(table, files.get(0).node())),
        survey.labels().size(),
        survey.nodes().size(),
        isLong && cells > survey.rows()
            ? " The "
                + (cells - survey.rows())
                + " cells without a row are "
                + (absentIsZero ? "zero." : "missing; see --absent-is-zero.")
            : "");
    return new PivotLayout(survey, options);
  }

  private PivotColumns first() {
    return survey.parts().get(0).columns();
  }

  @Override
  public List<String> nodeIds() {
    return nodes;
  }

  @Override
  public boolean byPosition() {
    return first().isNumbered();
  }

  @Override
  public String labelName() {
    return first().isLong() ? first().labels().name(first().table()) : "signal";
  }

  @Override
  public ColumnUse columnUse() {
    Table table = first().table();
    return new ColumnUse(
        first().isLong() ? SignalOptions.Layout.LONG : SignalOptions.Layout.COLUMNS,
        ColumnUse.names(table, first().labels().columns()),
        ColumnUse.names(table, first().node()),
        first().isLong() ? ColumnUse.names(table, first().values()) : List.of());
  }

  @Override
  public JavaRDD<LabelledSignals> blocks(JavaSparkContext spark) {
    if (blocks == null) {
      List<String> labels = survey.labels();
      int rows = Limits.sliceRows(labels.size(), nodes.size());
      boolean oneFile =
          survey.parts().stream()
              .allMatch(part -> part.columns().table().file().equals(first().table().file()));
      Broadcast<Index> index =
          spark.broadcast(
              new Index(
                  nodes,
                  new NodeIds(nodes),
                  labels,
                  new NodeIds(labels),
                  rows,
                  options.absentIsZero() ? 0 : Double.NaN,
                  oneFile,
                  survey.parts(),
                  options.markers(),
                  options.rows().merge()));
      JavaRDD<Tuple2<Integer, Cells>> cells =
          first()
              .table()
              .withSlices(Shuffle.spread(spark, survey.parts()))
              .flatMap(part -> scatter(part, index.value()))
              .flatMap(List::iterator);
      blocks =
          Shuffle.send(cells, (labels.size() + rows - 1) / rows)
              .mapPartitionsWithIndex(
                  (block, pieces) -> List.of(gather(block, pieces, index.value())).iterator(),
                  true);
    }
    return blocks;
  }

  private static Iterator<List<Tuple2<Integer, Cells>>> scatter(Part part, Index index)
      throws IOException {
    PivotColumns columns = part.columns();
    int[] values = columns.values();
    int[] signals =
        index.oneFile()
            ? IntStream.range(0, values.length).toArray()
            : columns.headerLabels().stream().mapToInt(index.labelPlaces()::indexOf).toArray();
    long[] next = {part.firstRow()};
    return Batches.of(
        columns.table().open(part.slice(), columns.all()),
        rows -> {
          Map<Integer, IntStream.Builder> places = new HashMap<>();
          Map<Integer, DoubleStream.Builder> found = new HashMap<>();
          for (int count = 0; count < BATCH_CELLS && rows.next(); count += values.length) {
            int node =
                index
                    .nodePlaces()
                    .indexOf(columns.isNumbered() ? Long.toString(next[0]++) : columns.id(rows));
            for (int i = 0; i < values.length; i++) {
              int signal =
                  columns.isLong() ? index.labelPlaces().indexOf(columns.label(rows)) : signals[i];
              if (node < 0 || signal < 0) {
                throw columns.table().refuse("changed while it was being read.");
              }
              Integer block = signal / index.blockRows();
              places
                  .computeIfAbsent(block, key -> IntStream.builder())
                  .add(signal % index.blockRows() * index.nodes().size() + node);
              found
                  .computeIfAbsent(block, key -> DoubleStream.builder())
                  .add(index.markers().number(rows, values[i]));
            }
          }
          return places.isEmpty()
              ? null
              : places.entrySet().stream()
                  .map(
                      entry ->
                          new Tuple2<>(
                              entry.getKey(),
                              new Cells(
                                  entry.getValue().build().toArray(),
                                  Objects.requireNonNull(found.get(entry.getKey()))
                                      .build()
                                      .toArray())))
                  .toList();
        });
  }

  /** Values come sorted, so that their sum is the same in whatever order they arrived. */
  private static double merged(double[] sorted, Index index) {
    double[] known =
        Arrays.stream(sorted).filter(value -> !index.markers().isMissing(value)).toArray();
    return known.length == 0
        ? sorted[0]
        : Arrays.stream(known).sum() / (index.merge() == RowRules.Merge.MEAN ? known.length : 1);
  }

  private static LabelledSignals gather(int block, Iterator<Cells> pieces, Index index) {
    int size = index.nodes().size();
    int start = block * index.blockRows();
    List<String> labels =
        List.copyOf(
            index
                .labels()
                .subList(start, Math.min(start + index.blockRows(), index.labels().size())));
    double[] values = new double[labels.size() * size];
    Arrays.fill(values, index.absent());
    BitSet filled = new BitSet(values.length);
    Map<Integer, DoubleStream.Builder> repeats = new HashMap<>();
    while (pieces.hasNext()) {
      Cells cells = pieces.next();
      for (int i = 0; i < cells.places().length; i++) {
        int place = cells.places()[i];
        if (!filled.get(place)) {
          filled.set(place);
          values[place] = cells.values()[i];
        } else if (index.merge() == null) {
          throw RepeatedKey.refusal(
              index.parts(), index.nodes().get(place % size), labels.get(place / size));
        } else {
          repeats
              .computeIfAbsent(place, first -> DoubleStream.builder().add(values[first]))
              .add(cells.values()[i]);
        }
      }
    }
    repeats.forEach((place, all) -> values[place] = merged(all.build().sorted().toArray(), index));
    return new LabelledSignals(labels, new Signals(size, values));
  }
}
