package gems.io.output;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.io.fs.Location;
import gems.io.sql.SqlSource;
import gems.io.text.CellText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows to a table of Spark's catalogue. A new one gets Spark's default format. One that
 * exists keeps its format, types and partitions, and only its rows are replaced.
 */
final class CatalogueOutput {
  private CatalogueOutput() {}

  static void write(Location target, List<Column> columns, JavaRDD<Object[]> rows) {
    String name = target.tableName().orElseThrow();
    SparkSession session = SqlSource.session(JavaSparkContext.fromSparkContext(rows.context()));
    SqlSource.explaining(
        target,
        () -> {
          StructType schema = schema(columns);
          boolean exists = session.catalog().tableExists(name);
          Column.Type[] types = columns.stream().map(Column::type).toArray(Column.Type[]::new);
          Dataset<Row> made = session.createDataFrame(rows.map(row -> row(row, types)), schema);
          Dataset<Row> fitted = exists ? fitted(target, made, session.table(name).schema()) : made;
          // Most formats delete the old rows first, so all new ones are made before that.
          fitted.persist(StorageLevel.DISK_ONLY()).count();
          try {
            if (exists) {
              fitted.write().mode("overwrite").insertInto(name);
            } else {
              fitted.write().saveAsTable(name);
            }
          } finally {
            fitted.unpersist(false);
          }
          return name;
        });
  }

  /** As in a Parquet file, the numbers of a very wide table are one array. */
  private static StructType schema(List<Column> columns) throws IOException {
    boolean packed = columns.size() > ParquetPart.MOST_COLUMNS;
    List<StructField> fields = new ArrayList<>();
    for (Column column : columns) {
      if (packed && column.type() == Column.Type.NUMBER) {
        break;
      }
      fields.add(
          DataTypes.createStructField(
              column.name().isEmpty() ? "index" : column.name(),
              switch (column.type()) {
                case TEXT -> DataTypes.StringType;
                case INTEGER -> DataTypes.LongType;
                case NUMBER -> DataTypes.DoubleType;
              },
              true));
    }
    if (packed) {
      int first = fields.size();
      List<Map<String, Object>> names =
          IntStream.range(first, columns.size())
              .mapToObj(
                  i -> Map.<String, Object>of("idx", i - first, "name", columns.get(i).name()))
              .toList();
      String metadata =
          new ObjectMapper()
              .writeValueAsString(Map.of("ml_attr", Map.of("attrs", Map.of("numeric", names))));
      fields.add(
          new StructField(
              "values",
              DataTypes.createArrayType(DataTypes.DoubleType),
              true,
              Metadata.fromJson(metadata)));
    }
    return DataTypes.createStructType(fields);
  }

  private static Row row(Object[] cells, Column.Type[] types) {
    List<@Nullable Object> flat = new ArrayList<>();
    for (Object cell : cells) {
      if (!(cell instanceof double[] values)) {
        flat.add(cell(cell, types[flat.size()]));
      } else if (types.length > ParquetPart.MOST_COLUMNS) {
        flat.add(values);
      } else {
        Arrays.stream(values).forEach(value -> flat.add(cell(value, Column.Type.NUMBER)));
      }
    }
    return RowFactory.create(flat.toArray());
  }

  private static @Nullable Object cell(@Nullable Object cell, Column.Type type) {
    if (!(cell instanceof Number number)) {
      return cell;
    }
    return switch (type) {
      case TEXT -> number.toString();
      case INTEGER -> Long.valueOf(number.longValue());
      case NUMBER ->
          Double.isNaN(number.doubleValue()) ? null : Double.valueOf(number.doubleValue());
    };
  }

  /** The rows in the columns of a table that exists. Any other table is not ours to replace. */
  private static Dataset<Row> fitted(Location target, Dataset<Row> rows, StructType table) {
    boolean lossy =
        Arrays.stream(table.fields())
            .anyMatch(
                field ->
                    field.dataType().typeName().matches("byte|short|integer|long")
                        && Arrays.stream(rows.schema().fields())
                            .anyMatch(
                                own ->
                                    own.name().equalsIgnoreCase(field.name())
                                        && own.dataType().equals(DataTypes.DoubleType)));
    if (lossy || !names(table).equals(names(rows.schema()))) {
      throw target.refuse(
          "has the columns %s, which cannot hold the result's, %s. Drop the table, or choose another.",
          described(table), described(rows.schema()));
    }
    return rows.select(
        Arrays.stream(table.fields())
            .map(
                field ->
                    functions
                        .col("`" + field.name().replace("`", "``") + "`")
                        .cast(field.dataType()))
            .toArray(org.apache.spark.sql.Column[]::new));
  }

  private static Set<String> names(StructType schema) {
    return Arrays.stream(schema.fieldNames())
        .map(name -> name.toLowerCase(Locale.ROOT))
        .collect(Collectors.toSet());
  }

  private static String described(StructType schema) {
    return CellText.listed(
        Arrays.stream(schema.fields())
            .map(field -> field.name() + " " + field.dataType().simpleString())
            .toList());
  }
}
