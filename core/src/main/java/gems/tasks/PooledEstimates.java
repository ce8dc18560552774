package gems.tasks;

import gems.basis.Basis;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.linalg.SparseColumns;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * {@link SparseEstimates} from atoms in an orthonormal basis.
 *
 * <p>A Gram matrix of all atoms over the observed cells would differ for every pattern of gaps. So
 * each signal gets an {@link AtomPool}, grown in a few rounds: add the atoms that correlate most
 * with the residual, then pursue again within the pool. The last pursuit is one estimate. Means of
 * pursuits over random subsets of the pool are the others, and are nearer the posterior mean where
 * many supports explain the signal about equally well.
 *
 * <p>A signal without gaps is handled in the basis, where atoms are sparse. One with gaps needs its
 * pool at the nodes, which costs O(N·pool²).
 */
final class PooledEstimates implements SparseEstimates {
  private static final long serialVersionUID = 1L;
  private static final int ROUNDS = 3;
  private static final int LEAST_PER_ROUND = 24;
  private static final int DRAWS = 12;
  private static final int MOST_KEPT_CELLS = 1 << 23;

  private final Basis basis;
  private final SparseColumns atoms;
  private final int sparsity;
  private transient volatile float @Nullable [] dictionary;

  /**
   * How a pursuit's coefficients are believed to be.
   *
   * @param drawn the share of the pool that one pursuit may use
   * @param energy their variance, as a share of the signal's energy for each atom
   */
  private record Prior(double drawn, double energy) {
    static final Prior BOLD = new Prior(0.45, 1 / 2.0);
    static final Prior CAUTIOUS = new Prior(0.25, 1 / 32.0);
  }

  PooledEstimates(Basis basis, SparseColumns atoms, int sparsity) {
    this.basis = basis;
    this.atoms = atoms;
    this.sparsity = sparsity;
  }

  @Override
  public Found estimate(float[] signals, double noiseVariance) {
    int size = basis.size();
    float[] single = new float[signals.length];
    float[] bold = new float[signals.length];
    float[] cautious = new float[signals.length];
    float[] coefficients = basis.analyse(signals);
    for (int start = 0; start < signals.length; start += size) {
      Search search = new Search(signals, coefficients, start);
      search.run(noiseVariance);
      search.add(search.code, single, start);
      search.add(search.average(Prior.BOLD, noiseVariance), bold, start);
      search.add(search.average(Prior.CAUTIOUS, noiseVariance), cautious, start);
    }
    return new Found(basis.synthesise(single), basis.synthesise(bold), basis.synthesise(cautious));
  }

  /** Some atoms at the nodes, one after another. */
  private float[] synthesised(int[] chosen) {
    float[] coefficients = new float[chosen.length * basis.size()];
    for (int j = 0; j < chosen.length; j++) {
      atoms.addColumn(chosen[j], 1, coefficients, j * basis.size());
    }
    return basis.synthesise(coefficients);
  }

  /** All atoms at the nodes, built at first use in each process; null if they are too many. */
  private float @Nullable [] dictionary() {
    float[] known = dictionary;
    if (known == null && (long) atoms.columns() * basis.size() <= MOST_KEPT_CELLS) {
      known = synthesised(IntStream.range(0, atoms.columns()).toArray());
      dictionary = known;
    }
    return known;
  }

  /** An atom's inner product with the coefficients that begin at {@code start}. */
  private float correlation(int atom, float[] coefficients, int start) {
    int from = atoms.starts()[atom];
    int to = atoms.starts()[atom + 1];
    float[] values = atoms.values();
    if (to - from == atoms.rows()) {
      return Dense.dot(values, from, coefficients, start, to - from);
    }
    int[] indices = atoms.indices();
    float sum = 0;
    for (int e = from; e < to; e++) {
      sum += values[e] * coefficients[start + indices[e]];
    }
    return sum;
  }

  /** The pursuits of one signal. */
  private final class Search {
    private final int size = basis.size();
    private final int perRound = Math.min(atoms.columns(), Math.max(LEAST_PER_ROUND, sparsity));
    private final AtomPool pool = new AtomPool(ROUNDS * perRound);
    private final int[] observed;
    private final boolean whole;

    /** The observed cells, or the coefficients of a whole signal. */
    private final float[] target;

    /** The pool's atoms at the observed cells, for a signal with gaps. */
    private final float[] vectors;

    private double[] code = new double[0];

    /** The variance of what is unexplained, over the signal's energy for each atom. */
    private double ridge;

    Search(float[] signals, float[] coefficients, int start) {
      observed =
          IntStream.range(0, size).filter(node -> !Float.isNaN(signals[start + node])).toArray();
      whole = observed.length == size;
      target = new float[observed.length];
      for (int i = 0; i < target.length; i++) {
        target[i] = (whole ? coefficients : signals)[start + observed[i]];
      }
      vectors = new float[whole ? 0 : ROUNDS * perRound * target.length];
    }

    void run(double noiseVariance) {
      double power = meanSquare(target);
      double energyPerAtom =
          Math.max(power - noiseVariance, Math.min(0.05 * power, 1)) * size / sparsity;
      // Noise alone gives the best of K atoms a gain of up to 2σ² ln K.
      double leastGain = noiseVariance * Math.log(atoms.columns());
      float[] residual = target;
      for (int round = 0; power > 0 && round < ROUNDS; round++) {
        grow(residual);
        ridge = Math.max(noiseVariance, meanSquare(residual)) / energyPerAtom;
        code = pool.pursue(slot -> true, sparsity, ridge / Prior.BOLD.energy, leastGain);
        residual = residual();
      }
    }

    double[] average(Prior prior, double noiseVariance) {
      double[] mean = new double[pool.count()];
      for (int draw = 0; draw < DRAWS; draw++) {
        SplittableRandom random = new SplittableRandom(draw);
        double[] drawn =
            pool.pursue(
                slot -> random.nextDouble() < prior.drawn,
                sparsity,
                ridge / prior.energy,
                noiseVariance);
        for (int slot = 0; slot < mean.length; slot++) {
          mean[slot] += drawn[slot] / DRAWS;
        }
      }
      return mean;
    }

    void add(double[] amounts, float[] coefficients, int start) {
      for (int slot = 0; slot < amounts.length; slot++) {
        if (amounts[slot] != 0) {
          atoms.addColumn(pool.atom(slot), (float) amounts[slot], coefficients, start);
        }
      }
    }

    private double meanSquare(float[] values) {
      return (double) Dense.dot(values, 0, values, 0, values.length) / Math.max(1, values.length);
    }

    private float[] residual() {
      float[] residual = target.clone();
      for (int slot = 0; slot < code.length; slot++) {
        if (code[slot] != 0 && whole) {
          atoms.addColumn(pool.atom(slot), (float) -code[slot], residual, 0);
        } else if (code[slot] != 0) {
          Dense.axpy(
              (float) -code[slot], vectors, slot * target.length, residual, 0, target.length);
        }
      }
      return residual;
    }

    private void grow(float[] residual) {
      float[] coefficients = residual;
      if (!whole) {
        float[] atNodes = new float[size];
        for (int i = 0; i < observed.length; i++) {
          atNodes[observed[i]] = residual[i];
        }
        coefficients = basis.analyse(atNodes);
      }
      float[] correlations = new float[atoms.columns()];
      for (int atom = 0; atom < correlations.length; atom++) {
        correlations[atom] = correlation(atom, coefficients, 0);
      }
      for (int slot = 0; slot < pool.count(); slot++) {
        correlations[pool.atom(slot)] = 0;
      }
      int[] chosen = Largest.positions(correlations, 0, correlations.length, perRound);
      if (whole) {
        addInBasis(chosen);
      } else if (chosen.length > 0) {
        addAtNodes(chosen);
      }
    }

    private void addInBasis(int[] chosen) {
      float[] dense = new float[size];
      float[] products = new float[ROUNDS * perRound];
      for (int atom : chosen) {
        atoms.addColumn(atom, 1, dense, 0);
        for (int slot = 0; slot < pool.count(); slot++) {
          products[slot] = correlation(pool.atom(slot), dense, 0);
        }
        products[pool.count()] = correlation(atom, dense, 0);
        pool.add(atom, correlation(atom, target, 0), products, 0);
        atoms.addColumn(atom, -1, dense, 0);
      }
    }

    private void addAtNodes(int[] chosen) {
      int length = target.length;
      int before = pool.count();
      int after = before + chosen.length;
      float[] kept = dictionary();
      float[] atNodes = kept != null ? kept : synthesised(chosen);
      for (int j = 0; j < chosen.length; j++) {
        int start = (kept != null ? chosen[j] : j) * size;
        for (int i = 0; i < length; i++) {
          vectors[(before + j) * length + i] = atNodes[start + observed[i]];
        }
      }
      float[] products = new float[chosen.length * after];
      Dense.product(
          vectors, before * length, vectors, 0, true, products, chosen.length, after, length);
      for (int j = 0; j < chosen.length; j++) {
        pool.add(
            chosen[j],
            Dense.dot(vectors, (before + j) * length, target, 0, length),
            products,
            j * after);
      }
    }
  }
}
