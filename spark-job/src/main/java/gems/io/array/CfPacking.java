package gems.io.array;

import gems.io.array.Variable.Attribute;
import gems.io.text.DecimalMark;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * Turns stored numbers into values, by a variable's fill values, valid range, scale and offset.
 *
 * @param unsigned whether integers that are stored with a sign have none
 * @param gaps the stored numbers that mean "no value"
 * @param low with {@code high}, the range of the stored numbers that are valid
 */
record CfPacking(
    CellType type,
    boolean unsigned,
    double[] gaps,
    double low,
    double high,
    double scale,
    double offset) {

  static CfPacking of(Variable variable) {
    CellType type = variable.type();
    boolean unsigned = type.kind() == 'i' && variable.text("_Unsigned").equalsIgnoreCase("true");
    double scale = first(variable.attribute("scale_factor"), 1);
    double offset = first(variable.attribute("add_offset"), 0);
    double[] fill = numbers(variable.attribute("_FillValue"));
    double[] gaps =
        DoubleStream.concat(
                fill.length > 0 ? Arrays.stream(fill) : DoubleStream.of(defaultFill(type)),
                Arrays.stream(numbers(variable.attribute("missing_value"))))
            .map(gap -> asStored(type, unsigned, gap))
            .toArray();
    double[] range = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int end = 0; end < 2; end++) {
      Attribute pair = variable.attribute("valid_range");
      Attribute limit =
          pair.numbers().length == 2
              ? pair
              : variable.attribute(end == 0 ? "valid_min" : "valid_max");
      if (limit.numbers().length > 0) {
        double bound = limit.numbers()[limit.numbers().length == 2 ? end : 0];
        // CF wants the range in stored numbers, but a float on packed integers is in real units.
        boolean real = limit.real() && type.kind() != 'f';
        double slack = scale == 1 ? 0 : Math.signum(scale) * (end - 0.5);
        range[real && scale < 0 ? 1 - end : end] =
            real ? (bound - offset) / scale + slack : asStored(type, unsigned, bound);
      }
    }
    if (range[0] > range[1]) {
      range = new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    }
    return new CfPacking(type, unsigned, gaps, range[0], range[1], scale, offset);
  }

  /** Some writers give a number as text. */
  private static double[] numbers(Attribute attribute) {
    double written = DecimalMark.POINT.parse(attribute.text().replaceFirst("[fF]$", ""));
    return Double.isFinite(written) ? new double[] {written} : attribute.numbers();
  }

  private static double first(Attribute attribute, double otherwise) {
    return Arrays.stream(numbers(attribute)).findFirst().orElse(otherwise);
  }

  private static double asStored(CellType type, boolean unsigned, double value) {
    return type.kind() == 'f' && type.bytes() == 4
        ? (float) value
        : unsigned ? type.unsigned(value) : value;
  }

  /** What NetCDF leaves in a cell that was never written. Every value of a byte may be data. */
  private static double defaultFill(CellType type) {
    if (type.kind() == 'f') {
      return 0x1.ep122;
    }
    double span = Math.scalb(1.0, 8 * type.bytes());
    return type.bytes() == 1 ? Double.NaN : type.kind() == 'i' ? 1 - span / 2 : span - 1;
  }

  /** Changes the numbers in place. */
  void unpack(double[] values) {
    for (int i = 0; i < values.length; i++) {
      double stored = unsigned ? type.unsigned(values[i]) : values[i];
      boolean absent = stored < low || stored > high;
      for (double gap : gaps) {
        absent |= stored == gap;
      }
      values[i] = absent ? Double.NaN : stored * scale + offset;
    }
  }
}
