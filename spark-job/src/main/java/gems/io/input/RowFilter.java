package gems.io.input;

import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.sql.Equality;
import gems.io.sql.SqlCondition;
import gems.io.table.Table;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a table that meet a condition. Its samples are of all rows.
 *
 * @param conditions a list of equalities, which needs no Spark
 * @param sql any other condition
 */
record RowFilter(Table table, List<Equality> conditions, @Nullable SqlCondition sql)
    implements Table {
  static RowFilter of(Table table, String where, Supplier<JavaSparkContext> spark) {
    List<Equality> parts = Equality.listed(where, table.columns());
    return new RowFilter(
        table, parts, parts.isEmpty() ? SqlCondition.of(table, where, spark.get()) : null);
  }

  /** A value that is not quoted also equals the same number in another spelling. */
  private static boolean holds(Equality part, Rows row) {
    return row.text(part.column()).equals(part.value())
        || (Double.isFinite(part.number()) && row.numberOrInvalid(part.column()) == part.number());
  }

  /** The flag that keeps the rows with one value, ready for a shell. */
  static String flag(String column, String value) {
    String condition =
        (column.matches("[A-Za-z_]\\w*") ? column : "`" + column + "`")
            + " = '"
            + value.replace("'", "''")
            + "'";
    return "--where " + CellText.forShell(condition);
  }

  /** The columns that have one value in all rows that are left. */
  IntStream fixedColumns() {
    return sql != null ? IntStream.of(sql.fixed()) : conditions.stream().mapToInt(Equality::column);
  }

  boolean hasRows() {
    for (Slice slice : slices()) {
      try (Rows rows = open(slice, new int[0])) {
        if (rows.next()) {
          return true;
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return false;
  }

  @Override
  public InputFile file() {
    return table.file();
  }

  @Override
  public List<String> columns() {
    return table.columns();
  }

  @Override
  public List<String> sample(int column) {
    return table.sample(column);
  }

  @Override
  public Kind kind(int column) {
    return table.kind(column);
  }

  @Override
  public int arrayStart() {
    return table.arrayStart();
  }

  @Override
  public List<String> indexColumns() {
    return table.indexColumns();
  }

  @Override
  public List<Slice> slices() {
    return table.slices().stream()
        .map(s -> s.exact() ? new Slice(s.from(), s.to(), Slice.UNKNOWN, false) : s)
        .toList();
  }

  @Override
  public Rows open(Slice slice, int[] columns) throws IOException {
    IntStream tested = sql != null ? IntStream.of(sql.columns()) : fixedColumns();
    Rows rows = table.open(slice, IntStream.concat(Arrays.stream(columns), tested).toArray());
    return new Kept(rows, conditions, sql);
  }

  private record Kept(Rows rows, List<Equality> conditions, @Nullable SqlCondition sql)
      implements Rows {
    @Override
    public boolean next() throws IOException {
      while (rows.next()) {
        if (conditions.stream().allMatch(condition -> holds(condition, rows))
            && (sql == null || sql.holds(rows))) {
          return true;
        }
      }
      return false;
    }

    @Override
    public String text(int column) {
      return rows.text(column);
    }

    @Override
    public double number(int column) {
      return rows.number(column);
    }

    @Override
    public String place() {
      return rows.place();
    }

    @Override
    public BadInputException refuse(int column, String cause) {
      return rows.refuse(column, cause);
    }

    @Override
    public void close() throws IOException {
      rows.close();
    }
  }
}
