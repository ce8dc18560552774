package gems.io.array;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * A NetCDF variable, without its values.
 *
 * @param name with the groups that hold it, as in {@code surface/temperature}
 * @param chunk the shape of the pieces that are packed together; empty if there are none
 */
public record Variable(
    String name,
    List<String> dimensions,
    long[] shape,
    CellType type,
    int[] chunk,
    Map<String, Attribute> attributes)
    implements Serializable {

  /**
   * A text, or some numbers.
   *
   * @param real whether the numbers are stored as floats
   */
  record Attribute(String text, double[] numbers, boolean real) implements Serializable {
    static final Attribute ABSENT = of("");

    static Attribute of(String text) {
      return new Attribute(text.replace('\0', ' ').strip(), new double[0], false);
    }
  }

  Attribute attribute(String key) {
    return attributes.getOrDefault(key, Attribute.ABSENT);
  }

  /** An attribute's text, or nothing. */
  public String text(String key) {
    return attribute(key).text();
  }

  /** Whether an attribute that lists variables names another. */
  boolean lists(String key, Variable other) {
    return Arrays.stream(text(key).split("\\s+"))
        .anyMatch(word -> plain(word).equals(plain(other.name)));
  }

  /** The dimensions along which it has numbers or whole texts. */
  List<String> axes() {
    return type.kind() == 'c' && !dimensions.isEmpty()
        ? dimensions.subList(0, dimensions.size() - 1)
        : dimensions;
  }

  /** Whether it gives the positions along the dimension of its own name. */
  boolean isCoordinate() {
    return axes().equals(List.of(name));
  }

  long size(String dimension) {
    return shape[dimensions.indexOf(dimension)];
  }

  /** The number of cells, as a double, since a damaged shape could overflow anything else. */
  double cells() {
    return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /** A variable's or dimension's name without its groups, in lower case. */
  static String plain(String name) {
    return name.substring(name.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
  }

  @Override
  public String toString() {
    return name + "(" + String.join(", ", dimensions) + ")";
  }
}
