package gems.ml;

import gems.data.BadInputException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The columns that a stage adds. One with an empty name is not wanted. */
record OutputColumns(
    VectorColumn input, StructField codes, StructField reconstruction, StructField score) {
  /**
   * Checks the input column, and that no output would replace a column.
   *
   * @param atoms the length of a code, or -1 while it is unknown
   * @param calibrated whether the model has, or will have, what a score needs
   */
  static OutputColumns of(Params stage, StructType schema, int atoms, boolean calibrated) {
    if (!calibrated && !DeclaredParams.column(stage, DeclaredParams.SCORE).isEmpty()) {
      throw new BadInputException(
          "A model that is not calibrated gives no score. Set scoreCol to \"\", or train with calibrate on.");
    }
    VectorColumn input = VectorColumn.features(stage, schema);
    UnaryOperator<String> free = freeNames(stage, schema);
    return new OutputColumns(
        input,
        new StructField(
            free.apply(DeclaredParams.CODES),
            SQLDataTypes.VectorType(),
            true,
            atoms > 0 ? new AttributeGroup("codes", atoms).toMetadata() : Metadata.empty()),
        new StructField(
            free.apply(DeclaredParams.RECONSTRUCTION),
            SQLDataTypes.VectorType(),
            true,
            input.field().metadata()),
        DataTypes.createStructField(free.apply(DeclaredParams.SCORE), DataTypes.DoubleType, true));
  }

  /** Gives the name that each Param has for a new column, and refuses one that is taken. */
  static UnaryOperator<String> freeNames(Params stage, StructType schema) {
    Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    taken.addAll(Arrays.asList(schema.fieldNames()));
    return param -> {
      String name = DeclaredParams.column(stage, param);
      if (!name.isEmpty() && !taken.add(name)) {
        throw BadInputException.of(
            "There already is a column '%s'. Set %s to another name%s.",
            name, param, param.equals(DeclaredParams.OUTPUT) ? "" : ", or to \"\" for none");
      }
      return name;
    };
  }

  /** The same columns, where the reconstruction only copies some entries of the input. */
  OutputColumns passingThrough(BitSet entries) {
    return new OutputColumns(
        input,
        codes,
        new StructField(
            reconstruction.name(), reconstruction.dataType(), true, input.passingThrough(entries)),
        score);
  }

  StructType appendedTo(StructType schema) {
    return Stream.of(codes, reconstruction, score)
        .filter(field -> !field.name().isEmpty())
        .reduce(schema, StructType::add, (first, second) -> second);
  }
}
