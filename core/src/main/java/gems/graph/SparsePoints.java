package gems.graph;

import gems.linalg.SparseColumns;
import java.util.stream.IntStream;

/**
 * Points as sparse columns. Products go through the transpose, and so skip pairs that share no row.
 */
final class SparsePoints extends Points {
  private final SparseColumns columns;
  private final SparseColumns transpose;
  private final int terms;

  SparsePoints(SparseColumns columns) {
    this.columns = columns;
    transpose = columns.transposed();
    int[] starts = columns.starts();
    terms = IntStream.range(1, starts.length).map(i -> starts[i] - starts[i - 1]).max().orElse(0);
  }

  @Override
  int size() {
    return columns.columns();
  }

  @Override
  double squaredDistance(int first, int second) {
    int[] starts = columns.starts();
    int[] rows = columns.indices();
    double sum = 0;
    for (int a = starts[first], b = starts[second];
        a < starts[first + 1] || b < starts[second + 1]; ) {
      int rowA = a < starts[first + 1] ? rows[a] : Integer.MAX_VALUE;
      int rowB = b < starts[second + 1] ? rows[b] : Integer.MAX_VALUE;
      double gap = rowA <= rowB ? columns.values()[a++] : 0;
      gap -= rowB <= rowA ? columns.values()[b++] : 0;
      sum += gap * gap;
    }
    return sum;
  }

  @Override
  double[] squaredLengths() {
    return IntStream.range(0, size())
        .mapToObj(columns::column)
        .mapToDouble(v -> v.dot(v))
        .toArray();
  }

  @Override
  float[] products(int[] rows) {
    float[] products = new float[rows.length * size()];
    for (int i = 0; i < rows.length; i++) {
      for (int e = columns.starts()[rows[i]]; e < columns.starts()[rows[i] + 1]; e++) {
        transpose.addColumn(columns.indices()[e], columns.values()[e], products, i * size());
      }
    }
    return products;
  }

  @Override
  int terms() {
    return terms;
  }
}
