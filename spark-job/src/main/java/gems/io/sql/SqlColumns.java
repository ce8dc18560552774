package gems.io.sql;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;

import gems.io.fs.Location;
import gems.io.table.ColumnRole;
import gems.io.table.Selection;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/**
 * The columns of a query that can be read, and the order of its rows.
 *
 * @param plain the places of the columns of numbers, times and text
 * @param array the place of the array or vector that holds the signals, or -1
 */
record SqlColumns(List<StructField> fields, List<Integer> plain, int array) {
  private static final List<String> CALENDAR = List.of("year", "month", "day", "hour", "minute");
  private static final String TEXT = "'(?:[^'\\\\]|\\\\.)*+'";
  private static final Pattern EQUALITY =
      Pattern.compile(
          "(?i)(?:^|\\sand)\\s*(?:`([^`]+)`|(\\w+))\\s*==?\\s*(?:"
              + TEXT
              + "|-?[\\d.]+)\\s*(?=$|\\sand\\s)");

  /** A column that the condition holds to one value is left out, lest it be taken for a node. */
  static SqlColumns of(Location source, StructField[] all, String where, Selection selection) {
    Set<String> fixed = fixedBy(where);
    List<Integer> plain = new ArrayList<>();
    List<Integer> arrays = new ArrayList<>();
    for (int i = 0; i < all.length; i++) {
      DataType type = all[i].dataType();
      if (type.equals(SQLDataTypes.VectorType())
          || (type instanceof ArrayType list && list.elementType() instanceof NumericType)) {
        arrays.add(i);
      } else if (!type.typeName().matches("array|map|struct|binary|variant")
          && (rank(all[i]) >= 0 || !fixed.contains(all[i].name().toLowerCase(Locale.ROOT)))) {
        plain.add(i);
      }
    }
    String name = selection.name();
    List<Integer> chosen =
        arrays.stream().filter(i -> name == null || all[i].name().equals(name)).toList();
    boolean ofValues =
        selection.array() == null
            && (arrays.isEmpty() || plain.stream().anyMatch(i -> all[i].name().equals(name)));
    if (!ofValues && chosen.size() != 1) {
      throw source.refuse(
          "has the array columns %s. Choose one with --array.",
          arrays.isEmpty()
              ? "(none)"
              : CellText.listed(arrays.stream().map(i -> all[i].name()).toList()));
    }
    if (ofValues && plain.isEmpty()) {
      throw source.refuse("has no plain columns, and no arrays of numbers.");
    }
    return new SqlColumns(List.of(all), plain, ofValues ? -1 : chosen.get(0));
  }

  /** Spells out a list of {@linkplain Equality equalities}, which SQL would take otherwise. */
  static String inSql(String where, StructField[] all) {
    List<Equality> parts =
        Equality.listed(where, Arrays.stream(all).map(StructField::name).toList());
    return parts.isEmpty()
        ? where
        : parts.stream()
            .map(part -> inSql(part, all[part.column()]))
            .collect(Collectors.joining(" and "));
  }

  private static String inSql(Equality part, StructField field) {
    return "`"
        + field.name().replace("`", "``")
        + "` = "
        + (field.dataType() instanceof NumericType
                && part.value().matches("-?\\d+\\.\\d*")
                && !field.dataType().equals(DataTypes.FloatType)
            ? part.value()
            : "'" + part.value().replaceAll("['\\\\]", "\\\\$0") + "'");
  }

  /** The names, in lower case, that a condition holds to one value. */
  static Set<String> fixedBy(String where) {
    return where.replaceAll(TEXT + "|`[^`]*`", "").matches("(?is).*\\b(or|not|case)\\b.*")
        ? Set.of()
        : EQUALITY
            .matcher(where)
            .results()
            .map(
                match ->
                    (match.group(1) != null ? match.group(1) : match.group(2))
                        .toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
  }

  static Kind kind(StructField field) {
    DataType type = field.dataType();
    return type instanceof NumericType || type.equals(DataTypes.BooleanType)
        ? Kind.NUMBER
        : type.typeName().matches("date|timestamp.*") ? Kind.TIME : Kind.TEXT;
  }

  /** A column's place among those that order the rows, or -1. */
  private static int rank(StructField field) {
    String name = field.name().toLowerCase(Locale.ROOT);
    boolean timed = ColumnRole.TIME.isNamed(name);
    if (kind(field) == Kind.TIME) {
      return (timed ? 0 : 2) + (field.dataType().equals(DataTypes.DateType) ? 1 : 0);
    }
    return timed && !name.equals("time")
        ? 4
        : CALENDAR.contains(name)
            ? 5 + CALENDAR.indexOf(name)
            : timed ? 10 : ColumnRole.LABEL.isNamed(name) ? 11 : -1;
  }

  /**
   * The readable columns, with the rows by time and then as the files have them. A table has no
   * order of its own, and the one in which Spark reads it depends on the cores.
   */
  Dataset<Row> ordered(Dataset<Row> rows, boolean ofFiles) {
    // Numbers stand in for the names, which may hold dots or differ only in case.
    Dataset<Row> numbered =
        rows.toDF(IntStream.range(0, fields.size()).mapToObj(i -> "c" + i).toArray(String[]::new));
    List<Column> read = new ArrayList<>();
    for (int i : plain) {
      DataType type = fields.get(i).dataType();
      Column cell = col("c" + i);
      read.add(
          switch (kind(fields.get(i))) {
            case NUMBER ->
                cell.cast(type.typeName().matches("long|decimal\\(1?\\d,0\\)") ? "long" : "double");
            case TIME -> cell;
            case TEXT -> cell.cast("string");
          });
    }
    if (array >= 0) {
      Column cells = col("c" + array);
      read.add(
          fields.get(array).dataType() instanceof ArrayType ? cells.cast("array<double>") : cells);
    }
    List<Column> keys = new ArrayList<>();
    plain.stream()
        .filter(i -> rank(fields.get(i)) >= 0)
        .sorted(Comparator.comparing(i -> rank(fields.get(i))))
        .forEach(i -> keys.addAll(keysOf(i)));
    if (ofFiles) {
      keys.add(
          expr(
              "regexp_replace(regexp_replace(input_file_name(), '([0-9]+)', '00000000000$1'), '0*([0-9]{12})', '$1')"));
      keys.add(expr("input_file_block_start()"));
    }
    keys.add(expr("monotonically_increasing_id()"));
    List<Column> all = new ArrayList<>(read);
    all.addAll(keys);
    Column[] names =
        IntStream.range(0, all.size()).mapToObj(i -> col("k" + i)).toArray(Column[]::new);
    return numbered
        .select(
            IntStream.range(0, all.size())
                .mapToObj(i -> all.get(i).as("k" + i))
                .toArray(Column[]::new))
        .orderBy(Arrays.copyOfRange(names, read.size(), all.size()))
        .select(Arrays.copyOf(names, read.size()));
  }

  /** Text orders the rows only where it is a number or a time in ISO's spelling. */
  private List<Column> keysOf(int field) {
    return kind(fields.get(field)) == Kind.TEXT
        ? List.of(
            expr("try_cast(c" + field + " as double)"),
            expr("try_cast(c" + field + " as timestamp_ntz)"))
        : List.of(col("c" + field));
  }
}
