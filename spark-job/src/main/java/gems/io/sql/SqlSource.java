package gems.io.sql;

import gems.data.BadInputException;
import gems.data.Credentials;
import gems.io.fs.Location;
import gems.io.table.Selection;
import gems.io.table.Table;
import gems.io.table.TableFiles;
import gems.io.table.TableFormat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.ServiceLoader;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.SparkThrowable;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.sources.DataSourceRegister;
import org.jspecify.annotations.Nullable;

/**
 * Rows that Spark SQL reads: a table of the catalogue, or a path with a data source.
 *
 * @param format the data source's name; null for a table of the catalogue
 */
public record SqlSource(Location location, @Nullable String format) {
  /** The sources that take a folder's files as they find them. */
  private static final Pattern PLAIN = Pattern.compile("parquet|orc|avro|csv|json|text|xml");

  private static final Pattern FILES_AS_TABLE = Pattern.compile("(?i)(" + PLAIN + ")\\.`([^`]+)`");

  /**
   * The source of a path, or nothing if it is plain files for our own readers.
   *
   * @param format the user's choice, if any
   */
  public static Optional<SqlSource> of(Location location, @Nullable String format)
      throws IOException {
    Optional<String> table = location.tableName();
    if (table.isPresent()) {
      if (format != null) {
        throw location.refuse("the catalogue knows a table's format, so leave --format out.");
      }
      Matcher files = FILES_AS_TABLE.matcher(table.get());
      return files.matches()
          ? of(Location.of(files.group(2), location.configuration()), files.group(1))
          : Optional.of(new SqlSource(location, null));
    }
    if (format != null && !format.matches("(?i)np[yz]|nc|netcdf")) {
      return Optional.of(new SqlSource(location, format.toLowerCase(Locale.ROOT)));
    }
    return (location.isFolder() ? TableFormat.of(location) : Optional.<TableFormat>empty())
        .filter(kind -> kind != TableFormat.STREAM)
        .map(TableFormat::source)
        .filter(SqlSource::isInstalled)
        .map(source -> new SqlSource(location, source));
  }

  private static boolean isInstalled(String source) {
    return ServiceLoader.load(DataSourceRegister.class).stream()
        .anyMatch(found -> found.get().shortName().equals(source));
  }

  /** The session of a context. */
  public static SparkSession session(JavaSparkContext spark) {
    return SparkSession.builder().sparkContext(spark.sc()).getOrCreate();
  }

  /**
   * Runs the query, once, and keeps its rows on the executors.
   *
   * @param where a condition in SQL, which Spark pushes down to the source; null for all rows
   */
  public Table read(Supplier<JavaSparkContext> spark, @Nullable String where, Selection selection) {
    if (selection.channel() != null) {
      throw location.refuse("has no channels. --channel is for NetCDF, .npy and .npz.");
    }
    return explaining(
        location,
        () -> {
          Dataset<Row> all = load(spark);
          return SqlTable.of(location, all, where, selection);
        });
  }

  private Dataset<Row> load(Supplier<JavaSparkContext> spark) throws IOException {
    if (format == null) {
      return session(spark.get()).table(location.tableName().orElseThrow());
    }
    boolean stream =
        location.isFolder() && TableFormat.of(location).equals(Optional.of(TableFormat.STREAM));
    List<Path> files =
        PLAIN.matcher(format).matches() && !stream ? TableFiles.paths(location) : List.of();
    DataFrameReader reader = session(spark.get()).read().format(format);
    if (format.equals("csv")) {
      reader =
          reader.option("header", true).option("inferSchema", true).option("enforceSchema", false);
    }
    if (!format.equals("parquet") || files.isEmpty()) {
      return reader.load(location.path().toString());
    }
    // Named one by one, since Spark would also take the parts that were never committed.
    Path base = location.path();
    while (!location.at(base).isFolder()) {
      base = base.getParent();
    }
    return reader
        .option("basePath", base.toString())
        .option("mergeSchema", true)
        .option("__globPaths__", false)
        .load(files.stream().map(Path::toString).toArray(String[]::new));
  }

  /** Some work with Spark SQL. */
  public interface Query<T> {
    T run() throws IOException;
  }

  /** Turns what Spark says of a name, a condition or a cell into a refusal. */
  public static <T> T explaining(Location location, Query<T> query) {
    try {
      return query.run();
    } catch (Exception e) { // Scala throws checked exceptions that it does not declare.
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BadInputException refusal) {
          throw refusal;
        }
        if (cause instanceof ClassNotFoundException) {
          throw location.refuse(
              "Spark lacks the data source: %s Add its jar, with spark-submit's --packages or GEMS_CLASSPATH.",
              firstLine(e));
        }
        if (cause instanceof AnalysisException || isOfData(cause)) {
          throw location.refuse("%s", firstLine(cause));
        }
      }
      return ExceptionUtils.rethrow(
          e instanceof IOException failure ? new UncheckedIOException(failure) : e);
    }
  }

  /** SQL's class 22 is "data exception". */
  private static boolean isOfData(Throwable cause) {
    return cause instanceof SparkThrowable error
        && (String.valueOf(error.getSqlState()).startsWith("22")
            || String.valueOf(cause.getMessage())
                .matches("(?s)\\[[\\w.]*CANNOT_(READ_FILE_FOOTER|MERGE_SCHEMAS).*"));
  }

  static String firstLine(Throwable cause) {
    return Credentials.hide(
        String.valueOf(cause.getMessage())
            .strip()
            .lines()
            .findFirst()
            .orElse("")
            .replaceFirst("\\s*SQLSTATE.*|; line \\d+.*", ""));
  }
}
