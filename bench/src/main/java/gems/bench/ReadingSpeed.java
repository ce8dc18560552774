package gems.bench;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import gems.data.Log;
import gems.data.Signals;
import gems.io.fs.Limits;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.spark.SparkLease;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.SpecializedGetters;

/**
 * Times the reading of the same signals from each format on one core, beside univocity (the parser
 * of Spark's CSV source) with {@code Double.parseDouble}. Parquet is also read by Spark's
 * vectorised reader. Every reader must give the same sum.
 *
 * <p>Arguments: shapes such as {@code 100000x256}. The property {@code formats} can name fewer
 * formats.
 */
public final class ReadingSpeed {
  private static final int ROUNDS = 5;

  private ReadingSpeed() {}

  /** Prints a line for each shape and format. */
  public static void main(String[] shapes) throws IOException {
    Path folder = Files.createTempDirectory("gems-reading");
    Configuration hadoop = new Configuration();
    try (SparkLease lease = SparkLease.acquire("reading", "local[1]")) {
      System.out.println("shape format MB seconds million-cells/s times-univocity");
      for (String shape : shapes) {
        int count = Integer.parseInt(shape.split("x")[0]);
        int size = Integer.parseInt(shape.split("x")[1]);
        double[] values =
            new SplittableRandom(1)
                .ints((long) count * size, -99_999, 100_000)
                .mapToDouble(value -> value / 1000.0)
                .toArray();
        double sum = sum(values);
        double peer = Double.NaN;
        for (String format : System.getProperty("formats", "csv,npy,parquet").split(",")) {
          Path file = folder.resolve(shape + "." + format);
          write(TableWriter.at(file.toString(), hadoop), new Signals(size, values));
          if (format.equals("csv")) {
            peer = fastest(sum, () -> univocity(file, size));
          }
          Supplier<SignalSource> opening =
              () ->
                  SignalSource.open(
                      file.toString(), SignalOptions.DEFAULT, hadoop, lease::context, Log.SILENT);
          double seconds = fastest(sum, () -> sum(opening.get()));
          System.out.printf(
              Locale.ROOT,
              "%s %s %d %.2f %.0f %.1f%n",
              shape,
              format,
              FileUtils.sizeOf(file.toFile()) >> 20,
              seconds,
              values.length / seconds / 1e6,
              peer / seconds);
          if (format.equals("parquet")) {
            // Only a source's first pass checks the data, which Spark's reader never does.
            SignalSource checked = opening.get();
            sum(checked);
            double[] best =
                fastest(
                    sum,
                    List.of(
                        () -> vectorised(lease, file, size),
                        () -> sum(opening.get()),
                        () -> opening.get().nodeIds().size() == size ? sum(checked) : Double.NaN));
            System.out.printf(
                Locale.ROOT,
                "%s Spark's vectorised reader: %.2f s, %.2f times our %.2f s, and %.2f times without our checks%n",
                shape,
                best[0],
                best[0] / best[1],
                best[1],
                best[0] / best[2]);
          }
          FileUtils.forceDelete(file.toFile());
        }
      }
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  private static void write(TableWriter target, Signals signals) throws IOException {
    target.write(
        IntStream.range(0, signals.size()).mapToObj(node -> Column.number("n" + node)).toList(),
        IntStream.range(0, signals.count())
            .mapToObj(row -> new Object[] {signals.row(row)})
            .iterator());
  }

  private static double sum(SignalSource source) {
    return source.signals().map(block -> sum(block.values())).reduce(Double::sum);
  }

  private static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  private static double univocity(Path file, int size) {
    CsvParserSettings settings = new CsvParserSettings();
    settings.setMaxColumns(size + 1);
    settings.setNumberOfRowsToSkip(1);
    settings.setReadInputOnSeparateThread(false);
    double sum = 0;
    for (String[] row : new CsvParser(settings).iterate(file.toFile(), StandardCharsets.UTF_8)) {
      for (String cell : row) {
        sum += Double.parseDouble(cell);
      }
    }
    return sum;
  }

  /** Spark's own reader, from which the values go into blocks of doubles, as ours do. */
  private static double vectorised(SparkLease lease, Path file, int size) {
    Dataset<Row> table =
        SparkSession.builder()
            .sparkContext(lease.context().sc())
            // By default a batch has 4096 rows, too many for the heap where a row is a long array.
            .config(
                "spark.sql.parquet.columnarReaderBatchSize", Math.min(4096, Limits.blockRows(size)))
            .getOrCreate()
            .read()
            .parquet(file.toString());
    boolean packed = table.columns().length < size;
    return table
        .queryExecution()
        .toRdd()
        .toJavaRDD()
        .mapPartitions(
            rows -> {
              double sum = 0;
              while (rows.hasNext()) {
                double[] block = new double[Limits.blockRows(size) * size];
                for (int at = 0; at < block.length && rows.hasNext(); at += size) {
                  InternalRow row = rows.next();
                  SpecializedGetters cells = packed ? row.getArray(0) : row;
                  for (int i = 0; i < size; i++) {
                    block[at + i] = cells.isNullAt(i) ? Double.NaN : cells.getDouble(i);
                  }
                }
                sum += sum(block);
              }
              return List.of(sum).iterator();
            })
        .reduce(Double::sum);
  }

  private static double fastest(double expected, Supplier<Double> reader) {
    return fastest(expected, List.of(reader))[0];
  }

  /** The readers take turns, so that none has the compiler's warm-up to itself. */
  private static double[] fastest(double expected, List<Supplier<Double>> readers) {
    double[] best = new double[readers.size()];
    Arrays.fill(best, Double.MAX_VALUE);
    for (int turn = 0; turn < ROUNDS * best.length; turn++) {
      int reader = turn % best.length;
      long start = System.nanoTime();
      double sum = readers.get(reader).get();
      best[reader] = Math.min(best[reader], (System.nanoTime() - start) / 1e9);
      if (!(Math.abs(sum - expected) < 1e-4)) {
        throw new IllegalStateException("The values add up to " + sum + ", not " + expected);
      }
    }
    return best;
  }
}
