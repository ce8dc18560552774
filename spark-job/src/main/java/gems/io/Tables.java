package gems.io;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table, in the format that the path's ending names, whole or not at all.
 *
 * <p>A row is an array of String, Integer, Long, Float, Double or null, in which a {@code double[]}
 * stands for as many number columns.
 */
public final class Tables {
  /** About the most that a block takes as text. */
  private static final long PARTITION_BYTES = 160L << 20;

  private final Location target;

  private Tables(Location target) {
    this.target = target;
  }

  /** Checks that a table can be written to a path, before any work is done for it. */
  public static Tables at(String path, Configuration configuration) throws IOException {
    return at(Location.of(path, configuration));
  }

  /** As above. */
  public static Tables at(Location target) throws IOException {
    if (Stream.of(".csv", ".csv.gz", ".parquet", ".npy").noneMatch(target::endsWith)) {
      throw target.refuse("an output must end in .csv, .csv.gz, .parquet or .npy.");
    }
    target.checkWritable();
    if (target.exists() && target.fileSystem().getFileStatus(target.path()).isDirectory()) {
      throw target.refuse("is a folder.");
    }
    return new Tables(target);
  }

  /** Refuses to write over the signals that are being read. */
  public Tables apartFrom(SignalSource input) throws IOException {
    if (input.isAt(target)) {
      throw target.refuse("is also the input, which would be lost. Choose another output.");
    }
    return this;
  }

  /** Writes signals wide, with the nodes of their source and its column of labels, if any. */
  public void writeSignals(SignalSource source, JavaRDD<LabelledSignals> blocks)
      throws IOException {
    writeSignals(source.labelName().orElse(null), source.nodeIds(), blocks);
  }

  /** Writes signals wide; without their labels if {@code labelName} is null. */
  public void writeSignals(
      @Nullable String labelName, List<String> nodeIds, JavaRDD<LabelledSignals> blocks)
      throws IOException {
    boolean labelled = labelName != null;
    write(
        Stream.concat(
                Stream.ofNullable(labelName).map(Column::text),
                nodeIds.stream().map(Column::number))
            .toList(),
        blocks.flatMap(
            block ->
                IntStream.range(0, block.signals().count())
                    .mapToObj(
                        i ->
                            labelled
                                ? new Object[] {block.labels().get(i), block.signals().row(i)}
                                : new Object[] {block.signals().row(i)})
                    .iterator()));
  }

  /** Writes rows from the executors, in their order. The driver holds a few partitions at most. */
  public void write(List<Column> columns, JavaRDD<Object[]> rows) throws IOException {
    JavaRDD<byte[]> pieces = rows.mapPartitions(part -> List.of(CsvOutput.bytes(part)).iterator());
    writeCsv(columns, out -> stream(pieces, out));
  }

  /** Writes rows from the driver, without Spark. */
  public void write(List<Column> columns, Iterator<Object[]> rows) throws IOException {
    writeCsv(columns, out -> new CsvOutput().write(rows, out));
  }

  private void writeCsv(List<Column> columns, Location.Content body) throws IOException {
    target.write(
        stored -> {
          try (OutputStream out =
              target.endsWith(".gz") ? new GZIPOutputStream(stored, 1 << 16) : stored) {
            out.write(CsvOutput.header(columns));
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
