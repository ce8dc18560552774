package gems.io.sql;

import gems.io.table.Table;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.Times;
import java.io.Serializable;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.package$;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * A condition in Spark's SQL on the rows of one of our own readers, such as CSV or NetCDF. Numbers
 * are doubles, and times are on the clock, with any offset moved to UTC.
 *
 * @param columns those that the condition may name
 * @param fixed those, other than times, that it holds to one value
 */
public record SqlCondition(
    int[] columns, int[] fixed, List<Kind> kinds, Times times, Expression test)
    implements Serializable {

  /** Has Spark check and compile a condition. */
  public static SqlCondition of(Table table, String where, JavaSparkContext spark) {
    String lower = where.toLowerCase(Locale.ROOT);
    int[] columns =
        IntStream.range(0, table.columns().size())
            .filter(column -> isNamed(lower, table.columns().get(column).toLowerCase(Locale.ROOT)))
            .toArray();
    List<Kind> kinds = Arrays.stream(columns).mapToObj(table::kind).toList();
    StructType schema = new StructType();
    Times times = Times.of(null, ZoneOffset.UTC);
    for (int i = 0; i < columns.length; i++) {
      schema =
          schema.add(
              table.columns().get(columns[i]),
              switch (kinds.get(i)) {
                case NUMBER -> DataTypes.DoubleType;
                case TIME -> DataTypes.TimestampNTZType;
                case TEXT -> DataTypes.StringType;
              });
      times = kinds.get(i) == Kind.TIME ? times.settledBy(table.sample(columns[i])) : times;
    }
    StructType named = schema;
    LogicalPlan plan =
        SqlSource.explaining(
            table.file().location(),
            () -> {
              Dataset<Row> none =
                  SqlSource.session(spark).createDataFrame(spark.<Row>emptyRDD(), named);
              none.where(where); // Refuses what is no condition.
              return none.select(functions.expr(where).cast("boolean").as("kept"))
                  .queryExecution()
                  .optimizedPlan();
            });
    if (!(plan instanceof Project project) || !project.expressions().head().deterministic()) {
      throw table.refuse("--where %s must depend on each row alone.", CellText.shown(where));
    }
    Expression test =
        BindReferences.bindReference(
            project.expressions().head(),
            package$.MODULE$.AttributeSeq(project.child().output()),
            false);
    Set<String> names = SqlColumns.fixedBy(where);
    int[] fixed =
        Arrays.stream(columns)
            .filter(column -> names.contains(table.columns().get(column).toLowerCase(Locale.ROOT)))
            .filter(column -> table.kind(column) != Kind.TIME)
            .toArray();
    return new SqlCondition(columns, fixed, kinds, times, test);
  }

  private static boolean isNamed(String where, String name) {
    return !name.isEmpty()
        && (where.contains("`" + name + "`")
            || (where.contains(name)
                && !Character.isDigit(name.charAt(0))
                && where.matches("(?s).*\\b" + Pattern.quote(name) + "\\b.*")));
  }

  /** Whether the current row meets the condition. */
  public boolean holds(Table.Rows row) {
    @Nullable Object[] cells = new Object[columns.length];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = cell(row, columns[i], kinds.get(i));
    }
    try {
      return Boolean.TRUE.equals(test.eval(new GenericInternalRow(cells)));
    } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
      throw row.refuse(
          columns.length == 0 ? 0 : columns[0], "--where fails here: " + SqlSource.firstLine(e));
    }
  }

  private @Nullable Object cell(Table.Rows row, int column, Kind kind) {
    if (kind == Kind.NUMBER) {
      double number = row.number(column);
      return Double.isNaN(number) ? null : number;
    }
    String text = row.text(column);
    if (text.isEmpty() || kind == Kind.TEXT) {
      return text.isEmpty() ? null : UTF8String.fromString(text);
    }
    LocalDateTime time = times.read(text);
    if (time == null) {
      throw row.refuse(
          column, CellText.shown(text) + " is not plainly a time, so --where cannot compare it.");
    }
    return ChronoUnit.MICROS.between(LocalDate.EPOCH.atStartOfDay(), time);
  }
}
