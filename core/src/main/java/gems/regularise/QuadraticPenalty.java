package gems.regularise;

import gems.graph.Graph;
import gems.linalg.Cholesky;
import gems.linalg.ConjugateGradients;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import java.io.Serializable;
import java.util.Arrays;

/**
 * A quadratic penalty xᵀSx, with S sparse, symmetric and positive semi-definite: a Laplacian L, or
 * ΦᵀLΦ, or a principal submatrix of either.
 *
 * @param diagonal of S
 * @param others each row of S without its diagonal entry
 * @param finders for each long row of ΦᵀLΦ, where its entries are: a number for every 32 columns,
 *     with a bit for each in its low half and the count of all earlier entries in its high half
 */
record QuadraticPenalty(double[] diagonal, SparseVector[] others, long[][] finders)
    implements Serializable {
  private static final int MAX_STEPS = 1000;

  /** Searching for a submatrix's entries costs, for each row, about as much as clearing so many. */
  private static final int SEARCH_COST = 512;

  QuadraticPenalty(double[] diagonal, SparseVector[] others) {
    this(diagonal, others, new long[others.length][]);
  }

  /** A graph's Laplacian times {@code weight}. */
  static QuadraticPenalty laplacian(Graph graph, double weight) {
    double[] diagonal = new double[graph.size()];
    SparseVector[] others = new SparseVector[graph.size()];
    for (int node = 0; node < graph.size(); node++) {
      SparseVector edges = graph.edgesOf(node);
      diagonal[node] = weight * Arrays.stream(edges.values()).sum();
      others[node] = edges.times(-weight);
    }
    return new QuadraticPenalty(diagonal, others);
  }

  /**
   * ΦᵀLΦ times {@code weight}. Two functions meet only where they overlap or share an edge, so a
   * tree's basis on a sparse graph gives O(N log N) entries.
   */
  static QuadraticPenalty laplacian(Graph graph, SparseColumns functions, double weight) {
    SparseColumns atNodes = functions.transposed();
    int size = functions.columns();
    double[] diagonal = new double[size];
    SparseVector[] others = new SparseVector[size];
    long[][] finders = new long[size][];
    SparseSum nodes = new SparseSum(size);
    SparseSum coefficients = new SparseSum(size);
    double[] dense = new double[size];
    for (int j = 0; j < size; j++) {
      SparseVector variation = laplacianTimes(graph, functions.column(j), dense, nodes);
      for (int i = 0; i < variation.entries(); i++) {
        coefficients.add(atNodes, variation.indices()[i], weight * variation.values()[i]);
      }
      diagonal[j] = coefficients.remove(j);
      others[j] = coefficients.drain();
      if (others[j].entries() > size / Integer.SIZE) {
        finders[j] = finder(others[j].indices(), size);
      }
    }
    return new QuadraticPenalty(diagonal, others, finders);
  }

  private static long[] finder(int[] columns, int size) {
    long[] finder = new long[size / Integer.SIZE + 1];
    for (int e = 0; e < columns.length; e++) {
      int word = columns[e] / Integer.SIZE;
      finder[word] |=
          (finder[word] == 0 ? (long) e << Integer.SIZE : 0) | 1L << columns[e] % Integer.SIZE;
    }
    return finder;
  }

  /** Sums differences along edges, so the result is exactly zero wherever the function is flat. */
  private static SparseVector laplacianTimes(
      Graph graph, SparseVector function, double[] zeros, SparseSum sum) {
    for (int i = 0; i < function.entries(); i++) {
      zeros[function.indices()[i]] = function.values()[i];
    }
    for (int node : function.indices()) {
      if (zeros[node] == 0) {
        continue;
      }
      double outflow = 0;
      for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
        int other = graph.neighbours()[e];
        double flow = graph.weights()[e] * (zeros[node] - zeros[other]);
        outflow += flow;
        if (zeros[other] == 0) {
          sum.add(other, -flow);
        }
      }
      sum.add(node, outflow);
    }
    for (int node : function.indices()) {
      zeros[node] = 0;
    }
    return sum.drain();
  }

  int size() {
    return diagonal.length;
  }

  /** The principal submatrix on some rows, which must ascend. */
  QuadraticPenalty restricted(int[] rows) {
    if (rows.length == size()) {
      return this;
    }
    Part part = part(rows);
    double[] kept = new double[rows.length];
    SparseVector[] cut = new SparseVector[rows.length];
    for (int i = 0; i < rows.length; i++) {
      kept[i] = diagonal[rows[i]];
      cut[i] = part.row(i);
    }
    return new QuadraticPenalty(kept, cut);
  }

  /** The same submatrix, for a caller that reads only a few of its rows. */
  Part part(int[] rows) {
    return new Part(this, rows);
  }

  /** Cuts rows of a principal submatrix on demand. For one thread. */
  static final class Part {
    private final QuadraticPenalty whole;
    private final int[] rows;

    /** Empty where the rows are so few that searching costs less than clearing this would. */
    private final int[] placesFromOne;

    private final int[] indices;
    private final double[] values;

    private Part(QuadraticPenalty whole, int[] rows) {
      this.whole = whole;
      this.rows = rows;
      placesFromOne = new int[whole.size() / SEARCH_COST > rows.length ? 0 : whole.size()];
      indices = new int[rows.length + 1];
      values = new double[rows.length + 1];
      for (int i = 0; i < rows.length && placesFromOne.length > 0; i++) {
        placesFromOne[rows[i]] = i + 1;
      }
    }

    /** A row without its diagonal entry, numbered like the submatrix. */
    SparseVector row(int place) {
      SparseVector row = whole.others[rows[place]];
      int found = 0;
      long[] finder = whole.finders[rows[place]];
      if (finder != null && row.entries() > rows.length) {
        for (int i = 0; i < rows.length; i++) {
          long word = finder[rows[i] / Integer.SIZE];
          int bit = 1 << rows[i] % Integer.SIZE;
          if (((int) word & bit) != 0) {
            indices[found] = i;
            values[found++] =
                row.values()[
                    (int) (word >>> Integer.SIZE) + Integer.bitCount((int) word & bit - 1)];
          }
        }
      } else if (placesFromOne.length == 0) {
        int e = 0;
        for (int i = 0; i < rows.length; i++) {
          e = Arrays.binarySearch(row.indices(), e, row.entries(), rows[i]);
          if (e >= 0) {
            indices[found] = i;
            values[found++] = row.values()[e];
          }
          e = e >= 0 ? e : -e - 1;
        }
      } else {
        for (int e = 0; e < row.entries(); e++) {
          // Written always and kept only if wanted: a branch here would be mispredicted.
          int wanted = placesFromOne[row.indices()[e]];
          indices[found] = wanted - 1;
          values[found] = row.values()[e];
          found += -wanted >>> 31;
        }
      }
      return new SparseVector(Arrays.copyOf(indices, found), Arrays.copyOf(values, found));
    }
  }

  /** The penalty xᵀSx. */
  double of(double[] x) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      if (x[i] != 0) {
        sum += x[i] * rowTimes(i, x);
      }
    }
    return sum;
  }

  private double rowTimes(int row, double[] x) {
    int[] indices = others[row].indices();
    double[] values = others[row].values();
    double sum = diagonal[row] * x[row];
    for (int e = 0; e < indices.length; e++) {
      sum += values[e] * x[indices[e]];
    }
    return sum;
  }

  /** The factor of shift·I + S as a dense matrix. */
  Cholesky factor(double shift) {
    int size = size();
    double[] matrix = new double[size * size];
    for (int i = 0; i < size; i++) {
      matrix[i * size + i] = shift + diagonal[i];
      for (int e = 0; e < others[i].entries(); e++) {
        matrix[i * size + others[i].indices()[e]] = others[i].values()[e];
      }
    }
    return Cholesky.of(matrix, size);
  }

  /** Solves (shift·I + S)x = right, well beyond the precision of a float. */
  double[] solve(double shift, double[] right) {
    double[] x = new double[size()];
    improve(shift, right, x, 1e-9);
    return x;
  }

  /**
   * Moves x towards the solution of (shift·I + S)x = right, by conjugate gradients with the
   * diagonal as preconditioner, until the residual is {@code tolerance} of the right side.
   */
  void improve(double shift, double[] right, double[] x, double tolerance) {
    double[] shifted = new double[size()];
    Arrays.setAll(shifted, i -> shift + diagonal[i]);
    new ConjugateGradients(tolerance, MAX_STEPS)
        .improve(
            (direction, image) -> {
              for (int i = 0; i < image.length; i++) {
                image[i] = shift * direction[i] + rowTimes(i, direction);
              }
            },
            ConjugateGradients.jacobi(shifted),
            right,
            x);
  }
}
