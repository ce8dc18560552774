package gems.io.input;

import gems.data.BadInputException;
import gems.data.Log;
import gems.io.fs.Location;
import gems.io.sql.Equality;
import gems.io.sql.SqlSource;
import gems.io.table.Selection;
import gems.io.table.Table;
import gems.io.table.TableFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;

/** Decides whether the signals come through Spark SQL or through our own readers. */
final class SignalTables {
  private SignalTables() {}

  static List<Table> open(
      Location location,
      Selection selection,
      SignalOptions options,
      Supplier<JavaSparkContext> spark,
      Log log) {
    String where = options.rows().where();
    Optional<SqlSource> source;
    try {
      source = SqlSource.of(location, selection.format());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (source.isPresent()) {
      return List.of(source.get().read(spark, where, selection));
    }
    if (where != null && gainsFromSql(TableFiles.paths(location), where)) {
      try {
        return List.of(new SqlSource(location, "parquet").read(spark, where, selection));
      } catch (BadInputException e) {
        // Spark cannot read some types that we can, such as the nanoseconds of pandas.
        if (!String.valueOf(e.getMessage()).contains("Parquet type")) {
          throw e;
        }
      }
    }
    return TableFiles.signals(location, options.reading(), selection, log);
  }

  /** Spark skips the partitions and row groups of Parquet that a condition rules out. */
  private static boolean gainsFromSql(List<Path> files, String where) {
    return !files.isEmpty()
        && files.stream().allMatch(file -> file.getName().endsWith(".parquet"))
        && (files.get(0).getParent().getName().contains("=") || !Equality.isList(where));
  }
}
