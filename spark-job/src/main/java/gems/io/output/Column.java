package gems.io.output;

import java.io.Serializable;

/** A column of an output table. */
public record Column(String name, Type type) implements Serializable {
  /** What a column's cells are. */
  public enum Type {
    TEXT,
    INTEGER,
    NUMBER
  }

  /** A column of strings. */
  public static Column text(String name) {
    return new Column(name, Type.TEXT);
  }

  /** A column of Integer or Long. */
  public static Column integer(String name) {
    return new Column(name, Type.INTEGER);
  }

  /** A column of Float or Double. */
  public static Column number(String name) {
    return new Column(name, Type.NUMBER);
  }
}
