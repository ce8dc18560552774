package gems.io.output;

import gems.graph.NodeIds;
import gems.io.fs.Location;
import gems.io.input.LabelledSignals;
import gems.io.input.SignalSource;
import gems.io.table.PartFolder;
import gems.io.table.Table;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table, in the format that the path's ending names, whole or not at all.
 *
 * <p>A row is an array of String, Integer, Long, Float, Double or null, in which a {@code double[]}
 * stands for as many number columns.
 */
public final class TableWriter implements Serializable {
  private static final long serialVersionUID = 1L;

  /** About the most that a block takes as text. */
  private static final long PARTITION_BYTES = 160L << 20;

  private final Location target;
  private final boolean floats;

  private TableWriter(Location target, boolean floats) {
    this.target = target;
    this.floats = floats;
  }

  /** Checks that a table can be written to a path, before any work is done for it. */
  public static TableWriter at(String path, Configuration configuration) throws IOException {
    return at(Location.of(path, configuration));
  }

  /** As above. */
  public static TableWriter at(Location target) throws IOException {
    if (target.tableName().isEmpty()) {
      check(target, List.of(".csv", ".csv.gz", ".parquet", ".npy"));
    }
    return new TableWriter(target, false);
  }

  /** Rounds every {@code double[]} to floats, which take half the room. */
  public TableWriter asFloats() {
    return new TableWriter(target, true);
  }

  static void check(Location target, List<String> endings) throws IOException {
    if (endings.stream().noneMatch(target::endsWith)) {
      throw target.refuse("an output must end in one of %s.", String.join(", ", endings));
    }
    target.checkWritable();
    if (target.isFolder() && !target.endsWith(".parquet")) {
      throw target.refuse("is a folder.");
    }
    if (target.isFolder()) {
      PartFolder.checkReplaceable(target);
    }
  }

  /** Refuses to write over the signals that are being read. */
  public TableWriter apartFrom(SignalSource input) throws IOException {
    return apartFrom(input.tables());
  }

  /** Refuses to write over any of these files. */
  public TableWriter apartFrom(List<Table> input) throws IOException {
    for (Table table : input) {
      if (table.file().location().isWithin(target)) {
        throw target.refuse("is also the input, which would be lost. Choose another output.");
      }
    }
    return this;
  }

  /** Refuses columns that the format cannot hold. */
  public void checkHolds(List<Column> columns) {
    if (target.endsWith(".npy")
        && columns.stream().anyMatch(column -> column.type() == Column.Type.TEXT)) {
      throw target.refuse(
          "this table has text in it, which .npy cannot hold. Write .csv or .parquet.");
    }
  }

  /**
   * Writes signals wide, with the nodes of their source, the new ones last, and its column of
   * labels, if any.
   */
  public void writeSignals(SignalSource source, JavaRDD<LabelledSignals> blocks)
      throws IOException {
    writeSignals(
        source.labelName().orElse(null),
        Stream.concat(source.nodeIds().stream(), source.newNodeIds().stream()).toList(),
        blocks);
  }

  /**
   * Writes signals wide; without their labels if {@code labelName} is null. A .npy file has neither
   * labels nor ids, so nodes that are numbered from 0 go to the columns of their numbers.
   */
  public void writeSignals(
      @Nullable String labelName, List<String> nodeIds, JavaRDD<LabelledSignals> blocks)
      throws IOException {
    String label = target.endsWith(".npy") ? null : labelName;
    int[] order =
        target.endsWith(".npy")
            ? Table.numbered(nodeIds.size()).stream()
                .mapToInt(new NodeIds(nodeIds)::indexOf)
                .toArray()
            : new int[] {-1};
    boolean sorted = Arrays.stream(order).allMatch(place -> place >= 0);
    write(
        Stream.concat(
                Stream.ofNullable(label).map(Column::text), nodeIds.stream().map(Column::number))
            .toList(),
        blocks.flatMap(
            block ->
                IntStream.range(0, block.signals().count())
                    .mapToObj(
                        i -> {
                          double[] row = block.wholeRow(i);
                          double[] values =
                              sorted
                                  ? Arrays.stream(order).mapToDouble(place -> row[place]).toArray()
                                  : row;
                          return label == null
                              ? new Object[] {values}
                              : new Object[] {block.labels().get(i), values};
                        })
                    .iterator()));
  }

  /** Writes rows from the executors, in their order. The driver holds a few partitions at most. */
  public void write(List<Column> columns, JavaRDD<Object[]> rows) throws IOException {
    if (target.tableName().isPresent()) {
      CatalogueOutput.write(target, columns, rows);
      return;
    }
    if (target.endsWith(".parquet")) {
      Broadcast<List<Column>> shared =
          JavaSparkContext.fromSparkContext(rows.context()).broadcast(new ArrayList<>(columns));
      PartFolder.write(
          target,
          draft ->
              rows.mapPartitions(part -> writePart(draft, shared.value(), part).iterator())
                  .collect());
      return;
    }

    JavaRDD<byte[]> pieces =
        rows.mapPartitions(
            part -> {
              ByteArrayOutputStream out = new ByteArrayOutputStream(1 << 16);
              writeRows(part, out);
              return List.of(out.toByteArray()).iterator();
            });
    writeFile(columns, out -> stream(pieces, out));
  }

  /** Writes rows from the driver, without Spark. */
  public void write(List<Column> columns, Iterator<Object[]> rows) throws IOException {
    if (target.tableName().isPresent()) {
      throw target.refuse("this result cannot go to the catalogue. Give a file.");
    } else if (target.endsWith(".parquet")) {
      PartFolder.write(target, draft -> writePart(draft, columns, rows));
    } else {
      writeFile(columns, out -> writeRows(rows, out));
    }
  }

  /** Each attempt of a task has a name of its own, so a retry never meets half a file. */
  private List<String> writePart(Location draft, List<Column> columns, Iterator<Object[]> rows)
      throws IOException {
    String name = UUID.randomUUID() + ".parquet";
    ParquetPart.write(draft.child(name), columns, floats, rows);
    return List.of(name);
  }

  private void writeRows(Iterator<Object[]> rows, OutputStream out) throws IOException {
    if (target.endsWith(".npy")) {
      NpyOutput.writeRows(rows, floats, out);
    } else {
      new CsvOutput(floats).write(rows, out);
    }
  }

  private void writeFile(List<Column> columns, Location.Content body) throws IOException {
    checkHolds(columns);
    if (target.endsWith(".npy")) {
      NpyOutput.write(target, columns.size(), floats, body);
      return;
    }
    target.write(
        stored -> {
          try (OutputStream out =
              target.endsWith(".gz") ? new GZIPOutputStream(stored, 1 << 16) : stored) {
            writeRows(
                List.<Object[]>of(columns.stream().map(Column::name).toArray()).iterator(), out);
            body.writeTo(out);
          }
        });
  }

  /** Fetches as many partitions at a time as there are cores, if the driver has room for them. */
  private static void stream(JavaRDD<byte[]> pieces, OutputStream out) throws IOException {
    SparkConf conf = pieces.context().getConf();
    long allowed = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
    long room =
        Math.min(Runtime.getRuntime().maxMemory() / 4, allowed > 0 ? allowed : Long.MAX_VALUE);
    int batch =
        (int) Math.max(1, Math.min(pieces.context().defaultParallelism(), room / PARTITION_BYTES));
    for (int first = 0; first < pieces.getNumPartitions(); first += batch) {
      int[] partitions =
          IntStream.range(first, Math.min(first + batch, pieces.getNumPartitions())).toArray();
      for (List<byte[]> partition : pieces.collectPartitions(partitions)) {
        for (byte[] piece : partition) {
          out.write(piece);
        }
      }
    }
  }
}
