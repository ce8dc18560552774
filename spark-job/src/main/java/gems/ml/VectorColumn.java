package gems.ml;

import gems.data.BadInputException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A DataFrame's column of signals, and what its metadata says about the nodes. */
record VectorColumn(StructField field) {
  /** Finds and checks a top-level column. Its name is text, never an expression. */
  static VectorColumn in(StructType schema, String name) {
    if (!Arrays.asList(schema.fieldNames()).contains(name)) {
      throw BadInputException.of(
          "There is no column '%s'. The columns are %s.",
          name, NodeOrder.firstFew(Arrays.asList(schema.fieldNames())));
    }
    StructField field = schema.apply(name);
    if (!field.dataType().equals(SQLDataTypes.VectorType())) {
      throw BadInputException.of(
          "Column '%s' holds %s, not vectors. VectorAssembler or array_to_vector makes them.",
          name, field.dataType().simpleString());
    }
    return new VectorColumn(field);
  }

  /** The column of exactly this name, dots and backticks included. */
  static Column named(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  /** A signal's values, checked. The array may be the vector's own. */
  static double[] values(Vector signal, int size, String column) {
    if (signal.size() != size) {
      throw BadInputException.of(
          "Column '%s' has a vector of %d entries, but there are %d nodes.",
          column, signal.size(), size);
    }
    double[] values = signal.toArray();
    for (int i = 0; i < size; i++) {
      if (Double.isInfinite(values[i])) {
        throw BadInputException.of(
            "Column '%s' has an infinite value at entry %d. Mark a missing cell with NaN.",
            column, i);
      }
    }
    return values;
  }

  Column column() {
    return named(field.name());
  }

  /** The length of the vectors, or -1 where the metadata does not give it. */
  int size() {
    return AttributeGroup.fromStructField(field).size();
  }

  /** The ids that were given, or else the attribute names, if every entry has one. */
  Optional<List<String>> ids(String @Nullable [] given) {
    List<String> ids = given != null ? List.of(given) : attributeNames();
    Set<String> seen = new HashSet<>();
    for (String id : ids) {
      if (!seen.add(id)) {
        throw BadInputException.of("Node '%s' occurs twice in column '%s'.", id, field.name());
      }
    }
    return ids.isEmpty() ? Optional.empty() : Optional.of(ids);
  }

  private List<String> attributeNames() {
    AttributeGroup group = AttributeGroup.fromStructField(field);
    Attribute[] attributes =
        group.attributes().isDefined() ? group.attributes().get() : new Attribute[0];
    return Arrays.stream(attributes).allMatch(attribute -> attribute.name().isDefined())
        ? Arrays.stream(attributes).map(attribute -> attribute.name().get()).toList()
        : List.of();
  }
}
