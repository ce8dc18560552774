package gems.data;

import java.io.Serializable;
import java.util.Collections;
import java.util.SortedMap;
import java.util.TreeMap;

/** Primitive arrays by name: the form in which the parts of a model are stored. Immutable. */
public final class NamedArrays implements Serializable {
  private static final long serialVersionUID = 1L;

  /** No arrays. */
  public static final NamedArrays EMPTY = new NamedArrays(new TreeMap<>());

  private final TreeMap<String, Object> arrays;

  private NamedArrays(TreeMap<String, Object> arrays) {
    this.arrays = arrays;
  }

  /** Adds or replaces an {@code int[]}, {@code float[]} or {@code double[]}, without copying it. */
  public NamedArrays with(String name, Object array) {
    if (!(array instanceof int[] || array instanceof float[] || array instanceof double[])) {
      throw new IllegalArgumentException(name + " is not an array of int, float or double");
    }
    TreeMap<String, Object> more = new TreeMap<>(arrays);
    more.put(name, array);
    return new NamedArrays(more);
  }

  /** Adds the arrays of a part, each as {@code part.name}. */
  public NamedArrays withPart(String part, NamedArrays other) {
    TreeMap<String, Object> more = new TreeMap<>(arrays);
    other.arrays.forEach((name, array) -> more.put(part + "." + name, array));
    return new NamedArrays(more);
  }

  /** Without the arrays of a part. */
  public NamedArrays withoutPart(String part) {
    TreeMap<String, Object> fewer = new TreeMap<>(arrays);
    fewer.keySet().removeIf(name -> name.startsWith(part + "."));
    return new NamedArrays(fewer);
  }

  /** The arrays of a part, without its prefix; empty if there is no such part. */
  public NamedArrays part(String part) {
    TreeMap<String, Object> found = new TreeMap<>();
    arrays.forEach(
        (name, array) -> {
          if (name.startsWith(part + ".")) {
            found.put(name.substring(part.length() + 1), array);
          }
        });
    return new NamedArrays(found);
  }

  /** All arrays, sorted by name. */
  public SortedMap<String, Object> asMap() {
    return Collections.unmodifiableSortedMap(arrays);
  }

  /** Whether there are no arrays. */
  public boolean isEmpty() {
    return arrays.isEmpty();
  }

  /** Whether there is an array of this name. */
  public boolean has(String name) {
    return arrays.containsKey(name);
  }

  /** The named array of integers. */
  public int[] ints(String name) {
    return get(name, int[].class);
  }

  /** The named array of floats. */
  public float[] floats(String name) {
    return get(name, float[].class);
  }

  /** The named array of doubles. */
  public double[] doubles(String name) {
    return get(name, double[].class);
  }

  private <T> T get(String name, Class<T> type) {
    Object array = arrays.get(name);
    if (array == null || !type.isInstance(array)) {
      throw BadInputException.of(
          "The model has no array '%s' of type %s.", name, type.getSimpleName());
    }
    return type.cast(array);
  }
}
