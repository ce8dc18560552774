package gems.learn.polynomial;

import gems.graph.Graph;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.linalg.SymmetricEigen;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Polynomials of a graph's normalised Laplacian 𝓛 = UΛUᵀ. A kernel g is held as its values at the
 * eigenvalues, and gives the N atoms g(𝓛).
 *
 * @param eigenvalues ascending
 * @param modes U, a row a node
 * @param polynomials a basis of the kernels, orthonormal over the eigenvalues; powers of λ would be
 *     too ill-conditioned
 * @param slack ε, how far the kernels' sum may be from 1
 */
record PolynomialKernels(double[] eigenvalues, float[] modes, double[][] polynomials, double slack)
    implements Serializable {
  private static final double SAME_EIGENVALUE = 1e-9;

  /** The published method's μ‖α‖², here only large enough to make the kernels unique. */
  private static final double RIDGE = 1e-9;

  /** Decomposes the Laplacian, in O(N³). */
  static PolynomialKernels of(Graph graph, int degree, double slack) {
    int size = graph.size();
    double[] degrees = graph.degrees();
    double[] laplacian = new double[size * size];
    for (int node = 0; node < size; node++) {
      laplacian[node * size + node] = degrees[node] > 0 ? 1 : 0;
      for (int e = graph.starts()[node]; e < graph.starts()[node + 1]; e++) {
        int other = graph.neighbours()[e];
        laplacian[node * size + other] =
            -graph.weights()[e] / Math.sqrt(degrees[node]) / Math.sqrt(degrees[other]);
      }
    }
    SymmetricEigen eigen = SymmetricEigen.of(laplacian, size);
    double[] values = eigen.values();
    for (int l = 1; l < size; l++) {
      values[l] = values[l] - values[l - 1] < SAME_EIGENVALUE ? values[l - 1] : values[l];
    }
    float[] modes = new float[size * size];
    for (int i = 0; i < modes.length; i++) {
      modes[i] = (float) eigen.vectors()[i % size * size + i / size];
    }
    return new PolynomialKernels(values, modes, orthonormal(values, degree), slack);
  }

  /** Arnoldi's recurrence. It stops early on a graph with few distinct eigenvalues. */
  private static double[][] orthonormal(double[] eigenvalues, int degree) {
    List<double[]> basis = new ArrayList<>();
    double[] next = new double[eigenvalues.length];
    Arrays.fill(next, 1);
    long most = Math.min(degree + 1, Arrays.stream(eigenvalues).distinct().count());
    while (basis.size() < most) {
      for (int pass = 0; pass < 2; pass++) {
        for (double[] earlier : basis) {
          Dense.axpy(-Dense.dot(earlier, next), earlier, next);
        }
      }
      double[] unit = SparseVector.dense(next).normalised().values();
      basis.add(unit);
      Arrays.setAll(next, l -> eigenvalues[l] * unit[l]);
    }
    return basis.toArray(double[][]::new);
  }

  int size() {
    return eigenvalues.length;
  }

  /**
   * The kernels that minimise Σₗ (gₗᵀCₗgₗ − 2bₗᵀgₗ), with gₗ their values at eigenvalue l, subject
   * to 0 ≤ g ≤ 1 for each and 1 − ε ≤ Σg ≤ 1 + ε.
   *
   * @param products C, by kernel, kernel and eigenvalue
   * @param matches b, by kernel and eigenvalue
   */
  double[][] fit(double[][][] products, double[][] matches) {
    int terms = polynomials.length;
    int unknowns = matches.length * terms;
    double[] hessian = new double[unknowns * unknowns];
    double[] linear = new double[unknowns];
    double scale = Double.MIN_NORMAL;
    for (int s = 0; s < matches.length; s++) {
      scale += Arrays.stream(products[s][s]).sum();
    }
    for (int p = 0; p < unknowns; p++) {
      linear[p] = Dense.dot(polynomials[p % terms], matches[p / terms]) / scale;
      for (int q = 0; q < unknowns; q++) {
        for (int l = 0; l < size(); l++) {
          hessian[p * unknowns + q] +=
              polynomials[p % terms][l]
                  * polynomials[q % terms][l]
                  * products[p / terms][q / terms][l]
                  / scale;
        }
      }
      hessian[p * unknowns + p] += RIDGE / size();
    }
    QuadraticProgram program = new QuadraticProgram(hessian, linear);
    for (int l = 0; l < size(); l++) {
      for (int s = 0; s < matches.length; s++) {
        program.between(0, valueAt(l, s * terms, (s + 1) * terms), 1);
      }
      program.between(1 - slack, valueAt(l, 0, unknowns), 1 + slack);
    }
    double[] solution = program.solve();
    return IntStream.range(0, matches.length)
        .mapToObj(s -> kernel(solution, s * terms))
        .toArray(double[][]::new);
  }

  /** The allowed kernels nearest to any values. */
  double[][] nearest(double[][] wanted) {
    double[][][] identity = new double[wanted.length][wanted.length][size()];
    for (int s = 0; s < wanted.length; s++) {
      Arrays.fill(identity[s][s], 1);
    }
    return fit(identity, wanted);
  }

  private SparseVector valueAt(int eigenvalue, int from, int to) {
    int[] unknowns = IntStream.range(from, to).toArray();
    return new SparseVector(
        unknowns,
        Arrays.stream(unknowns)
            .mapToDouble(p -> polynomials[p % polynomials.length][eigenvalue])
            .toArray());
  }

  private double[] kernel(double[] coefficients, int from) {
    double[] kernel = new double[size()];
    for (int k = 0; k < polynomials.length; k++) {
      Dense.axpy(coefficients[from + k], polynomials[k], kernel);
    }
    return kernel;
  }

  /** The atoms of all kernels, at unit length. An atom that vanishes becomes its node's spike. */
  SparseColumns atoms(double[][] kernels) {
    int size = size();
    List<SparseVector> atoms = new ArrayList<>();
    for (double[] kernel : kernels) {
      float[] filtered = new float[modes.length];
      for (int i = 0; i < filtered.length; i++) {
        filtered[i] = (float) (modes[i] * kernel[i % size]);
      }
      float[] matrix = Dense.timesTransposed(filtered, modes, size, size, size);
      for (int node = 0; node < size; node++) {
        double[] atom =
            IntStream.range(node * size, (node + 1) * size).mapToDouble(i -> matrix[i]).toArray();
        atom[node] += Float.MIN_NORMAL;
        atoms.add(SparseVector.dense(atom).normalised());
      }
    }
    return SparseColumns.of(size, atoms);
  }

  /** The length of each atom before it is normalised. */
  double[] lengths(double[][] kernels) {
    int size = size();
    double[] lengths = new double[kernels.length * size];
    for (int atom = 0; atom < lengths.length; atom++) {
      double sum = 0;
      for (int l = 0; l < size; l++) {
        double value = kernels[atom / size][l] * modes[atom % size * size + l];
        sum += value * value;
      }
      lengths[atom] = Math.sqrt(sum);
    }
    return lengths;
  }

  /**
   * Reads the kernels back from normalised atoms, which are all that a model or checkpoint holds.
   *
   * <p>Among kernels of unit norm, the true one has the largest Σᵢ (dᵢᵀg(𝓛)eᵢ)², by the
   * Cauchy-Schwarz inequality: a small eigenproblem. Their scales are lost, but any that meet the
   * constraints give the same atoms.
   */
  double[][] kernelsOf(SparseColumns atoms) {
    int size = size();
    int terms = polynomials.length;
    float[] spectra =
        Dense.times(atoms.denseColumns(0, atoms.columns()), modes, atoms.columns(), size, size);
    double[][] kernels = new double[atoms.columns() / size][];
    for (int s = 0; s < kernels.length; s++) {
      double[] scatter = new double[terms * terms];
      for (int node = 0; node < size; node++) {
        double[] overlap = new double[size];
        for (int l = 0; l < size; l++) {
          overlap[l] = spectra[(s * size + node) * size + l] * modes[node * size + l];
        }
        double[] match =
            Arrays.stream(polynomials).mapToDouble(term -> Dense.dot(term, overlap)).toArray();
        Arrays.setAll(scatter, i -> scatter[i] + match[i / terms] * match[i % terms]);
      }
      double[] kernel = kernel(SymmetricEigen.of(scatter, terms).vectors(), (terms - 1) * terms);
      double peak = Arrays.stream(kernel).reduce(0, (a, b) -> Math.abs(a) > Math.abs(b) ? a : b);
      kernels[s] = SparseVector.dense(kernel).times(1 / peak).values();
    }
    return balanced(kernels);
  }

  /** Scales kernels whose peak is 1, each by at most 1, so that their sum strays least from 1. */
  private double[][] balanced(double[][] kernels) {
    int count = kernels.length;
    double[] linear = new double[count + 1];
    linear[count] = -1;
    QuadraticProgram program =
        new QuadraticProgram(new double[linear.length * linear.length], linear);
    for (int s = 0; s < count; s++) {
      program.between(0, SparseVector.unit(s), 1);
    }
    for (int l = 0; l < size(); l++) {
      for (int sign = -1; sign <= 1; sign += 2) {
        double[] form = new double[count + 1];
        for (int s = 0; s < count; s++) {
          form[s] = sign * kernels[s][l];
        }
        form[count] = -1;
        program.atMost(SparseVector.dense(form), sign);
      }
    }
    double[] scales = program.solve();
    return IntStream.range(0, count)
        .mapToObj(s -> SparseVector.dense(kernels[s]).times(scales[s]).values())
        .toArray(double[][]::new);
  }
}
