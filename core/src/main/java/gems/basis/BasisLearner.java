package gems.basis;

import gems.basis.LearnedBasis.Joint;
import gems.data.Block;
import gems.data.Dataset;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.linalg.Procrustes;
import gems.linalg.SymmetricEigen;
import java.util.Arrays;
import java.util.List;

/**
 * Learns the rotations of a {@link LearnedBasis}.
 *
 * <p>Each starts as the eigenvectors of its inputs' second moments, strongest first. That packs
 * energy, but atoms need sparsity, which is not the same unless the signals are Gaussian. So rounds
 * of refinement follow: cut each signal to its P largest coefficients, then give each joint in turn
 * the rotation that brings the signals closest to those cut forms (an orthogonal Procrustes
 * problem). No round can raise the P-term error on the signals that it sees.
 *
 * <p>A round costs O(rN) a signal. The signals are held transposed: a row a position.
 */
public final class BasisLearner {
  private static final int SAMPLE_CELLS = 1 << 25;
  private static final int SAMPLE_SIGNALS = 4096;
  private static final int LEAST_SIGNALS = 64;
  private static final int MOST_ROUNDS = 10;

  /** All rounds together handle this many cells at most, since one task runs them. */
  private static final int REFINED_CELLS = 1 << 25;

  /** Settles directions that the signals leave open in favour of the present rotation. */
  private static final double INERTIA = 1e-6;

  private final Tree tree;
  private final Block signals;
  private final List<Joint> joints;
  private final float[] rotations;
  private final float[][] spare;

  private BasisLearner(Tree tree, int rank, Block signals) {
    this.tree = tree;
    this.signals = signals;
    joints = LearnedBasis.joints(tree, rank);
    rotations = new float[joints.isEmpty() ? 0 : joints.get(joints.size() - 1).end()];
    spare = LearnedBasis.newRows(2 * Math.min(rank, tree.size()), signals.count());
  }

  /**
   * Learns from a sample of the signals, on an executor.
   *
   * @param terms P, the number of coefficients that should represent a signal well
   */
  public static LearnedBasis learn(Tree tree, Dataset atNodes, int rank, int terms, long seed) {
    int limit = Math.max(LEAST_SIGNALS, Math.min(SAMPLE_SIGNALS, SAMPLE_CELLS / tree.size()));

    return new LearnedBasis(
        tree,
        rank,
        atNodes.fitToSample(
            limit,
            seed,
            (partition, sample) -> {
              BasisLearner learner = new BasisLearner(tree, rank, sample);
              float[][] coefficients = learner.principalAxes();
              int rounds =
                  Math.min(MOST_ROUNDS, REFINED_CELLS / Math.max(1, sample.values().length));
              for (int round = 0; round < rounds && terms < tree.size(); round++) {
                coefficients = learner.refine(coefficients, terms);
              }
              return learner.rotations;
            }));
  }

  private float[][] principalAxes() {
    float[][] rows = leaves();
    for (Joint joint : joints) {
      int width = joint.positions().length;
      double[] vectors = SymmetricEigen.of(moments(joint, rows, rows), width).vectors();
      for (int out = 0; out < width; out++) {
        int from = (width - 1 - out) * width;
        double sign = Arrays.stream(vectors, from, from + width).sum() < 0 ? -1 : 1;
        for (int in = 0; in < width; in++) {
          rotations[joint.offset() + out * width + in] = (float) (sign * vectors[from + in]);
        }
      }
      LearnedBasis.rotate(joint, rotations, false, rows, spare);
    }
    return rows;
  }

  /** One round. It consumes the coefficients, and returns those in the new basis. */
  private float[][] refine(float[][] targets, int terms) {
    keepLargest(targets, terms);
    for (int i = joints.size() - 1; i >= 0; i--) {
      LearnedBasis.rotate(joints.get(i), rotations, true, targets, spare);
    }
    float[][] rows = leaves();
    for (Joint joint : joints) {
      LearnedBasis.rotate(joint, rotations, false, targets, spare);
      double[] cross = moments(joint, targets, rows);
      double pull =
          INERTIA * Arrays.stream(cross).map(Math::abs).max().orElse(0) + Float.MIN_NORMAL;
      for (int i = 0; i < cross.length; i++) {
        cross[i] += pull * rotations[joint.offset() + i];
      }
      double[] best = Procrustes.nearestRotation(cross, joint.positions().length);
      for (int i = 0; i < best.length; i++) {
        rotations[joint.offset() + i] = (float) best[i];
      }
      LearnedBasis.rotate(joint, rotations, false, rows, spare);
    }
    return rows;
  }

  private void keepLargest(float[][] rows, int terms) {
    float[] column = new float[rows.length];
    for (int signal = 0; signal < signals.count(); signal++) {
      for (int position = 0; position < rows.length; position++) {
        column[position] = rows[position][signal];
        rows[position][signal] = 0;
      }
      for (int position : Largest.positions(column, 0, column.length, terms)) {
        rows[position][signal] = column[position];
      }
    }
  }

  private float[][] leaves() {
    float[][] rows = LearnedBasis.newRows(tree.size(), signals.count());
    for (int position = 0; position < rows.length; position++) {
      for (int signal = 0; signal < signals.count(); signal++) {
        rows[position][signal] = signals.values()[signal * rows.length + tree.order()[position]];
      }
    }
    return rows;
  }

  private double[] moments(Joint joint, float[][] left, float[][] right) {
    int[] positions = joint.positions();
    double[] moments = new double[positions.length * positions.length];
    for (int i = 0; i < moments.length; i++) {
      moments[i] =
          Dense.dot(
              left[positions[i / positions.length]],
              0,
              right[positions[i % positions.length]],
              0,
              signals.count());
    }
    return moments;
  }
}
