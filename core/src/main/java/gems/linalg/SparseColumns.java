package gems.linalg;

import gems.data.NamedArrays;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A matrix in compressed columns: the atoms A (a column an atom) and the codes X (a column a
 * signal).
 *
 * @param starts where each column begins in the other two arrays, and then their length
 * @param indices rows, ascending within a column
 */
public record SparseColumns(int rows, int[] starts, int[] indices, float[] values)
    implements Serializable {

  /** Packs columns. */
  public static SparseColumns of(int rows, List<SparseVector> columns) {
    int[] starts = new int[columns.size() + 1];
    for (int j = 0; j < columns.size(); j++) {
      starts[j + 1] = Math.addExact(starts[j], columns.get(j).entries());
    }
    int[] indices = new int[starts[columns.size()]];
    float[] values = new float[indices.length];
    for (int j = 0; j < columns.size(); j++) {
      SparseVector column = columns.get(j);
      for (int i = 0; i < column.entries(); i++) {
        indices[starts[j] + i] = column.indices()[i];
        values[starts[j] + i] = (float) column.values()[i];
      }
    }
    return new SparseColumns(rows, starts, indices, values);
  }

  /** Matrices side by side. */
  public static SparseColumns join(int rows, List<SparseColumns> parts) {
    int[] starts = new int[parts.stream().mapToInt(SparseColumns::columns).sum() + 1];
    int[] indices =
        new int[Math.toIntExact(parts.stream().mapToLong(part -> part.indices.length).sum())];
    float[] values = new float[indices.length];
    int column = 0;
    for (SparseColumns part : parts) {
      int to = starts[column];
      System.arraycopy(part.indices, 0, indices, to, part.indices.length);
      System.arraycopy(part.values, 0, values, to, part.values.length);
      for (int j = 1; j <= part.columns(); j++) {
        starts[++column] = to + part.starts[j];
      }
    }
    return new SparseColumns(rows, starts, indices, values);
  }

  /** The identity matrix. */
  public static SparseColumns identity(int size) {
    float[] ones = new float[size];
    Arrays.fill(ones, 1);
    return new SparseColumns(
        size, IntStream.rangeClosed(0, size).toArray(), IntStream.range(0, size).toArray(), ones);
  }

  /** The number of columns. */
  public int columns() {
    return starts.length - 1;
  }

  /** Full columns that lie one after another. The array is not copied. */
  public static SparseColumns dense(int rows, float[] values) {
    int[] starts = new int[values.length / rows + 1];
    Arrays.setAll(starts, column -> column * rows);
    int[] indices = new int[values.length];
    for (int start = 0; start < values.length; start += rows) {
      for (int row = 0; row < rows; row++) {
        indices[start + row] = row;
      }
    }
    return new SparseColumns(rows, starts, indices, values);
  }

  /** The number of entries in a column. */
  public int entries(int column) {
    return starts[column + 1] - starts[column];
  }

  /** A run of columns as dense ones, one after another. */
  public float[] denseColumns(int from, int to) {
    float[] dense = new float[Math.multiplyExact(to - from, rows)];
    for (int column = from; column < to; column++) {
      addColumn(column, 1, dense, (column - from) * rows);
    }
    return dense;
  }

  /** A matrix of the same shape that keeps one run of columns; the others are empty. */
  public SparseColumns only(int from, int to) {
    int[] kept = new int[starts.length];
    Arrays.setAll(kept, column -> starts[Math.max(from, Math.min(to, column))] - starts[from]);
    return new SparseColumns(
        rows,
        kept,
        Arrays.copyOfRange(indices, starts[from], starts[to]),
        Arrays.copyOfRange(values, starts[from], starts[to]));
  }

  /** A matrix of these columns, in this order. */
  public SparseColumns columns(int[] chosen) {
    int[] begins = new int[chosen.length + 1];
    for (int i = 0; i < chosen.length; i++) {
      begins[i + 1] = Math.addExact(begins[i], entries(chosen[i]));
    }
    int[] places = new int[begins[chosen.length]];
    float[] moved = new float[places.length];
    for (int i = 0; i < chosen.length; i++) {
      System.arraycopy(indices, starts[chosen[i]], places, begins[i], entries(chosen[i]));
      System.arraycopy(values, starts[chosen[i]], moved, begins[i], entries(chosen[i]));
    }
    return new SparseColumns(rows, begins, places, moved);
  }

  /** A matrix of a run of these columns. */
  public SparseColumns columns(int from, int to) {
    return columns(IntStream.range(from, to).toArray());
  }

  /** The value in a row and a column. */
  public float at(int row, int column) {
    int place = Arrays.binarySearch(indices, starts[column], starts[column + 1], row);
    return place < 0 ? 0 : values[place];
  }

  /** A copy of one column. */
  public SparseVector column(int column) {
    double[] copy = new double[starts[column + 1] - starts[column]];
    for (int i = 0; i < copy.length; i++) {
      copy[i] = values[starts[column] + i];
    }
    return new SparseVector(Arrays.copyOfRange(indices, starts[column], starts[column + 1]), copy);
  }

  /** Adds {@code factor} times a column to {@code target}, whose row 0 is at {@code offset}. */
  public void addColumn(int column, float factor, float[] target, int offset) {
    int from = starts[column];
    int to = starts[column + 1];
    if (to - from == rows) {
      Dense.axpy(factor, values, from, target, offset, rows);
      return;
    }
    for (int e = from; e < to; e++) {
      target[offset + indices[e]] += factor * values[e];
    }
  }

  /** The dense product with codes, one column after another. */
  public float[] times(SparseColumns codes) {
    float[] product = new float[Math.multiplyExact(codes.columns(), rows)];
    for (int signal = 0; signal < codes.columns(); signal++) {
      for (int e = codes.starts[signal]; e < codes.starts[signal + 1]; e++) {
        addColumn(codes.indices[e], codes.values[e], product, signal * rows);
      }
    }
    return product;
  }

  /** The transpose. */
  public SparseColumns transposed() {
    int[] begins = new int[rows + 1];
    for (int row : indices) {
      begins[row + 1]++;
    }
    for (int row = 0; row < rows; row++) {
      begins[row + 1] += begins[row];
    }
    int[] next = begins.clone();
    int[] places = new int[indices.length];
    float[] moved = new float[indices.length];
    for (int column = 0; column < columns(); column++) {
      for (int e = starts[column]; e < starts[column + 1]; e++) {
        int at = next[indices[e]]++;
        places[at] = column;
        moved[at] = values[e];
      }
    }
    return new SparseColumns(columns(), begins, places, moved);
  }

  /** The stored form. */
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("rows", new int[] {rows})
        .with("starts", starts)
        .with("indices", indices)
        .with("values", values);
  }

  /** Reads the stored form. */
  public static SparseColumns fromArrays(NamedArrays arrays) {
    return new SparseColumns(
        arrays.ints("rows")[0],
        arrays.ints("starts"),
        arrays.ints("indices"),
        arrays.floats("values"));
  }
}
