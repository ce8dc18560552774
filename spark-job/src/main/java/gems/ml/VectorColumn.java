package gems.ml;

import gems.data.BadInputException;
import gems.data.Quoted;
import gems.graph.NodeChanges;
import gems.graph.NodeIds;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** A DataFrame's column of signals, and what its metadata says about the nodes. */
record VectorColumn(StructField field) {
  private static final String PASSED_THROUGH = "gems_passed_through";

  /** A new cell from a row's signal. Either may be null. */
  interface RowFunction extends Serializable {
    @Nullable Object apply(@Nullable Vector signal);
  }

  /** A stage's input. */
  static VectorColumn features(Params stage, StructType schema) {
    return in(schema, DeclaredParams.column(stage, DeclaredParams.FEATURES));
  }

  /** Finds and checks a top-level column. Its name is text, never an expression. */
  static VectorColumn in(StructType schema, String name) {
    if (!Arrays.asList(schema.fieldNames()).contains(name)) {
      throw BadInputException.of(
          "There is no column '%s'. The columns are %s.",
          name, Quoted.list(Arrays.asList(schema.fieldNames())));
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

  /** A signal whose cells are all missing. */
  static Vector gaps(int size) {
    double[] values = new double[size];
    Arrays.fill(values, Double.NaN);
    return Vectors.dense(values);
  }

  /**
   * Adds a function of this column to a frame, unless the field's name is empty.
   *
   * @param name the function's, in Spark's plans
   */
  Dataset<Row> append(Dataset<Row> frame, StructField output, String name, RowFunction function) {
    if (output.name().isEmpty()) {
      return frame;
    }
    UDF1<Vector, @Nullable Object> spelled =
        signal ->
            DeclaredParams.SPELLING
                .call(() -> Optional.ofNullable(function.apply(signal)))
                .orElse(null);
    return frame.select(
        functions.col("*"),
        functions
            .udf(spelled, output.dataType())
            .withName(name)
            .apply(new Column[] {column()})
            .as(output.name(), output.metadata()));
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
    Optional<String> twice = NodeIds.repeated(ids);
    if (twice.isPresent()) {
      throw BadInputException.of(
          "Node '%s' occurs twice in column '%s'.", twice.get(), field.name());
    }
    return ids.isEmpty() ? Optional.empty() : Optional.of(ids);
  }

  /** How the entries differ from a model's nodes. Entries without ids are taken to be those. */
  NodeChanges comparedTo(List<String> model, String @Nullable [] given) {
    Optional<List<String>> named = ids(given);
    List<String> ids = named.orElse(model);
    NodeChanges changes = new NodeChanges(ids, "column '" + field.name() + "'", model);
    try {
      changes.check(false);
    } catch (BadInputException e) {
      throw BadInputException.of("%s The Param nodeIds names the entries.", e.message());
    }
    if (size() >= 0 && size() != ids.size()) {
      throw BadInputException.of(
          "Column '%s' has vectors of %d entries, but %s %d nodes. The Param nodeIds names the entries.",
          field.name(),
          size(),
          named.isPresent() ? "there are ids for" : "the model has",
          ids.size());
    }
    return changes;
  }

  /** The entries of a reconstruction that are only copies of the signal's. */
  BitSet passedThrough() {
    return field.metadata().contains(PASSED_THROUGH)
        ? BitSet.valueOf(field.metadata().getLongArray(PASSED_THROUGH))
        : new BitSet();
  }

  /** This column's metadata, for a reconstruction that copies some entries. */
  Metadata passingThrough(BitSet entries) {
    MetadataBuilder builder = new MetadataBuilder().withMetadata(field.metadata());
    return (entries.isEmpty()
            ? builder.remove(PASSED_THROUGH)
            : builder.putLongArray(PASSED_THROUGH, entries.toLongArray()))
        .build();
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
