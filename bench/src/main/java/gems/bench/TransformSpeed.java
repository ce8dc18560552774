package gems.bench;

import gems.cli.Main;
import gems.data.Log;
import gems.graph.Synthetic;
import gems.ml.Gems;
import gems.ml.GemsModel;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * Spark ML's {@code transform} beside the commands, from a Parquet file to another, in one session
 * on all cores: {@code TransformSpeed N M LOCAL ROUNDS [COMMAND…]}.
 *
 * <p>The signals are synthetic, and the model has the default sizes. Both load the model, and read
 * the same column of vectors. The stage has all three outputs, of which the query selects one. The
 * two take turns, and the best round of each counts.
 */
public final class TransformSpeed {
  private static final int PARTS = 4;
  private static final int LEARNED = 1000;
  private static final List<String> COMMANDS = List.of("encode", "reconstruct", "score");
  private static final List<String> COLUMNS = List.of("codes", "reconstruction", "score");

  private TransformSpeed() {}

  /** Prints a line for each command. */
  public static void main(String[] words) throws IOException {
    int size = Integer.parseInt(words[0]);
    int count = Integer.parseInt(words[1]);
    Log out = System.out::println;
    Path folder = Files.createTempDirectory("gems-transform");
    try (SparkSession spark =
        SparkSession.builder().master("local[*]").config("spark.ui.enabled", false).getOrCreate()) {
      new Gems()
          .setLocal(Boolean.parseBoolean(words[2]))
          .setIterations(1)
          .setParam("variations", 0)
          .setParam("showProgress", false)
          .fit(signals(spark, size, 0, LEARNED))
          .save(folder + "/model");
      signals(spark, size, LEARNED, count).write().parquet(folder + "/vectors");
      for (String command :
          words.length > 4 ? Arrays.asList(words).subList(4, words.length) : COMMANDS) {
        double line = Double.POSITIVE_INFINITY;
        double stage = Double.POSITIVE_INFINITY;
        for (int round = 0; round < Integer.parseInt(words[3]); round++) {
          String output = folder + "/" + command + round;
          line = Math.min(line, seconds(() -> run(command, folder, output + ".parquet")));
          String column = COLUMNS.get(COMMANDS.indexOf(command));
          stage = Math.min(stage, seconds(() -> transform(spark, column, folder, output)));
        }
        out.say(
            "%-12s command %6.2f s, transform %6.2f s: %.2f times",
            command, line, stage, stage / line);
      }
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  private static Dataset<Row> signals(SparkSession spark, int size, int first, int count) {
    int each = count / PARTS;
    return spark.createDataFrame(
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(IntStream.range(0, PARTS).boxed().toList(), PARTS)
            .flatMap(
                part ->
                    Arrays.stream(Synthetic.of(size, 1).signals(first + part * each, each).rows())
                        .map(row -> RowFactory.create(Vectors.dense(row)))
                        .iterator()),
        new StructType().add("features", SQLDataTypes.VectorType()));
  }

  private static void run(String command, Path folder, String output) {
    PrintStream out = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream()));
    try {
      Main.main(
          new String[] {
            command,
            "--model",
            folder + "/model",
            "--signals",
            folder + "/vectors",
            "--output",
            output
          });
    } finally {
      System.setOut(out);
    }
  }

  private static void transform(SparkSession spark, String column, Path folder, String output) {
    GemsModel.load(folder + "/model")
        .transform(spark.read().parquet(folder + "/vectors"))
        .select(column)
        .write()
        .parquet(output);
  }

  private static double seconds(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }
}
