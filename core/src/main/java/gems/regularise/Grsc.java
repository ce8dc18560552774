package gems.regularise;

import gems.graph.Graph;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import gems.linalg.SymmetricEigen;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Graph-regularised sparse coding by ADMM, from Yankelevsky and Elad's "Dual Graph Regularized
 * Dictionary Learning": minimises ‖Y − AX‖² + β·tr(X·Lc·Xᵀ) with at most T entries in each column.
 *
 * <p>A step solves (AᵀA + ρI)X + βX·Lc = AᵀY + ρ(Z − U), sets Z to the T largest entries of each
 * column of X + U, and adds X − Z to U. The values on the last supports are then refitted to the
 * same objective, which can only lower it; the authors' code leaves β out of that refit, as {@link
 * PaperSettings#GRSC_REFIT} can. Matrices are dense, K × M, with a row an atom; a step costs O(N²M)
 * after one eigen-decomposition of AAᵀ.
 */
final class Grsc {
  /** Keeps the refit definite where a signal without neighbours has dependent atoms. */
  private static final double RIDGE = 1e-9;

  private final SparseColumns atoms;
  private final SparseColumns atomRows;
  private final QuadraticPenalty manifold;
  private final QuadraticPenalty refitPenalty;
  private final SymmetricEigen frame;
  private final int sparsity;
  private final int iterations;
  private final double rho;

  /** Takes βLc as {@code manifold}. */
  Grsc(SparseColumns atoms, QuadraticPenalty manifold, Settings settings) {
    this.atoms = atoms;
    this.manifold = manifold;
    refitPenalty =
        settings.is(PaperSettings.GRSC_REFIT, "plain")
            ? QuadraticPenalty.laplacian(Graph.empty(manifold.size()), 0)
            : manifold;
    atomRows = atoms.transposed();
    sparsity = settings.get(LearningSettings.SPARSITY);
    iterations = settings.get(PaperSettings.ADMM_ITERATIONS);
    rho = settings.get(PaperSettings.ADMM_RHO);
    int size = atoms.rows();
    double[] outer = new double[size * size];
    for (int j = 0; j < atoms.columns(); j++) {
      SparseVector atom = atoms.column(j);
      for (int p = 0; p < atom.entries(); p++) {
        for (int q = 0; q < atom.entries(); q++) {
          outer[atom.indices()[p] * size + atom.indices()[q]] +=
              atom.values()[p] * atom.values()[q];
        }
      }
    }
    frame = SymmetricEigen.of(outer, size);
  }

  /** Codes signals that lie one after another, starting from their independent codes. */
  SparseColumns code(float[] signals, SparseColumns start) {
    int size = atoms.rows();
    double[][] rows = new double[size][start.columns()];
    for (int i = 0; i < signals.length; i++) {
      rows[i % size][i / size] = signals[i];
    }
    double[][] correlations = transposeTimes(atoms, rows);
    double[][] dual = new double[atoms.columns()][start.columns()];
    SparseColumns codes = start;
    for (int step = 0; step < iterations; step++) {
      double[][] right = new double[dual.length][];
      for (int j = 0; j < right.length; j++) {
        right[j] = correlations[j].clone();
        Dense.axpy(-rho, dual[j], right[j]);
      }
      add(rho, codes, right);
      double[][] smooth = sylvester(right);
      for (int j = 0; j < dual.length; j++) {
        Dense.axpy(1, smooth[j], dual[j]);
      }
      codes = largest(dual);
      add(-1, codes, dual);
    }
    return refitted(codes, correlations);
  }

  /**
   * Solves (AᵀA + ρI)X + βX·Lc = B. W = AX solves the like equation with AAᵀ and AB, which splits
   * into one sparse system for each eigenvector of AAᵀ. Then X(ρI + βLc) = B − AᵀW.
   */
  double[][] sylvester(double[][] right) {
    int size = atoms.rows();
    double[][] projected = transposeTimes(atomRows, right);
    double[][] fitted = new double[size][manifold.size()];
    for (int k = 0; k < size; k++) {
      double[] mode = new double[manifold.size()];
      for (int i = 0; i < size; i++) {
        Dense.axpy(frame.vectors()[k * size + i], projected[i], mode);
      }
      mode = manifold.solve(rho + frame.values()[k], mode);
      for (int i = 0; i < size; i++) {
        Dense.axpy(frame.vectors()[k * size + i], mode, fitted[i]);
      }
    }
    double[][] solution = transposeTimes(atoms, fitted);
    for (int j = 0; j < solution.length; j++) {
      double[] rest = right[j].clone();
      Dense.axpy(-1, solution[j], rest);
      solution[j] = manifold.solve(rho, rest);
    }
    return solution;
  }

  private SparseColumns largest(double[][] rows) {
    List<SparseVector> columns = new ArrayList<>();
    for (int i = 0; i < manifold.size(); i++) {
      double[] column = new double[rows.length];
      for (int j = 0; j < column.length; j++) {
        column[j] = rows[j][i];
      }
      columns.add(SparseVector.dense(column).largest(sparsity));
    }
    return SparseColumns.of(rows.length, columns);
  }

  /** Solves the normal equations in all non-zero entries of the codes at once. */
  private SparseColumns refitted(SparseColumns codes, double[][] correlations) {
    int[] starts = codes.starts();
    int[] used = codes.indices();
    double[] diagonal = new double[used.length];
    double[] right = new double[used.length];
    SparseVector[] others = new SparseVector[used.length];
    SparseSum row = new SparseSum(used.length);
    for (int i = 0; i < codes.columns(); i++) {
      SparseVector links = refitPenalty.others()[i];
      for (int e = starts[i]; e < starts[i + 1]; e++) {
        SparseVector atom = atoms.column(used[e]);
        for (int f = starts[i]; f < starts[i + 1]; f++) {
          row.add(f, atom.dot(atoms.column(used[f])));
        }
        for (int n = 0; n < links.entries(); n++) {
          int other = links.indices()[n];
          int shared = Arrays.binarySearch(used, starts[other], starts[other + 1], used[e]);
          if (shared >= 0) {
            row.add(shared, links.values()[n]);
          }
        }
        diagonal[e] = row.remove(e) + refitPenalty.diagonal()[i];
        others[e] = row.drain();
        right[e] = correlations[used[e]][i];
      }
    }
    double[] solution = new QuadraticPenalty(diagonal, others).solve(RIDGE, right);
    float[] values = new float[used.length];
    for (int e = 0; e < values.length; e++) {
      values[e] = (float) solution[e];
    }
    return new SparseColumns(codes.rows(), starts, used, values);
  }

  private double[][] transposeTimes(SparseColumns matrix, double[][] rows) {
    double[][] product = new double[matrix.columns()][manifold.size()];
    for (int j = 0; j < product.length; j++) {
      for (int e = matrix.starts()[j]; e < matrix.starts()[j + 1]; e++) {
        Dense.axpy(matrix.values()[e], rows[matrix.indices()[e]], product[j]);
      }
    }
    return product;
  }

  private static void add(double factor, SparseColumns codes, double[][] rows) {
    for (int i = 0; i < codes.columns(); i++) {
      for (int e = codes.starts()[i]; e < codes.starts()[i + 1]; e++) {
        rows[codes.indices()[e]][i] += factor * codes.values()[e];
      }
    }
  }
}
