package gems.ml;

import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/** A DataFrame that was made anew from another's rows, and still answers to that one's columns. */
final class RebuiltFrame {
  private RebuiltFrame() {}

  /**
   * A caller may hold {@code original.col("id")}, which Spark knows by identity and not by name. A
   * union has the identities of its first side, and the optimiser removes a side that is empty.
   *
   * @param rebuilt has the original's columns, and perhaps more after them
   */
  static Dataset<Row> of(Dataset<?> original, Dataset<Row> rebuilt) {
    Stream<Column> added =
        Arrays.stream(rebuilt.schema().fields())
            .skip(original.schema().size())
            .map(
                field ->
                    functions.lit(null).cast(field.dataType()).as(field.name(), field.metadata()));
    return original
        .where(functions.lit(false))
        .select(Stream.concat(Stream.of(functions.col("*")), added).toArray(Column[]::new))
        .union(rebuilt);
  }
}
