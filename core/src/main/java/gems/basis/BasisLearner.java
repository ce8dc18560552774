package gems.basis;

import gems.basis.LearnedBasis.Joint;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.linalg.Dense;
import gems.linalg.Largest;
import gems.linalg.Procrustes;
import gems.linalg.SymmetricEigen;
import java.io.Serializable;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Learns the rotations of a {@link LearnedBasis}.
 *
 * <p>Each starts as the eigenvectors of its inputs' second moments, strongest first. That packs
 * energy, but atoms need sparsity, which is not the same unless the signals are Gaussian. So rounds
 * of refinement follow: cut each signal to its P largest coefficients, then give each joint in turn
 * the rotation that brings the signals closest to those cut forms (an orthogonal Procrustes
 * problem). No round can raise the P-term error on the signals that it sees.
 *
 * <p>Without refinement, tasks share out runs of the leaves. Each settles the joints within its
 * run, and sends the few coarse coefficients that the joints above need to one last task.
 * Refinement ranks the coefficients of whole signals, so one task does it, on a bounded number of
 * cells.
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

  /**
   * A task gets about this many cells of the sample, or more. The cuts do not change the result.
   */
  private static final int TASK_CELLS = 1 << 20;

  private static final int MOST_TASKS = 32;

  private final Tree tree;
  private final int count;
  private final List<Joint> joints;
  private final float[] rotations;
  private final float[][] spare;

  /**
   * What a run of leaves has settled.
   *
   * @param rotations those of its joints, one after another
   * @param rows the coefficients that joints above it take, by position
   */
  private record Settled(int count, float[] rotations, Map<Integer, float[]> rows)
      implements Serializable {}

  private BasisLearner(Tree tree, int rank, int count) {
    this.tree = tree;
    this.count = count;
    joints = LearnedBasis.joints(tree, rank);
    rotations = new float[joints.isEmpty() ? 0 : joints.get(joints.size() - 1).end()];
    spare = LearnedBasis.newRows(2 * Math.min(rank, tree.size()), count);
  }

  /**
   * Learns from a sample of the signals, on executors.
   *
   * @param terms P, the number of coefficients that should represent a signal well
   */
  public static LearnedBasis learn(Tree tree, Dataset atNodes, int rank, int terms, long seed) {
    int limit = Math.max(LEAST_SIGNALS, Math.min(SAMPLE_SIGNALS, SAMPLE_CELLS / tree.size()));
    long cells = Math.min(limit, atNodes.count()) * tree.size();
    int rounds =
        terms < tree.size() ? (int) Math.min(MOST_ROUNDS, REFINED_CELLS / Math.max(1, cells)) : 0;
    int runs = rounds > 0 ? 1 : (int) Math.min(MOST_TASKS, cells / TASK_CELLS + 1);
    return learn(tree, atNodes, rank, terms, seed, limit, rounds, runs);
  }

  static LearnedBasis learn(
      Tree tree, Dataset atNodes, int rank, int terms, long seed, int limit, int rounds, int runs) {
    int[] cuts =
        IntStream.rangeClosed(0, runs)
            .map(run -> (int) ((long) run * tree.size() / runs))
            .toArray();
    int[][] nodes = new int[runs][];
    Arrays.setAll(nodes, run -> Arrays.copyOfRange(tree.order(), cuts[run], cuts[run + 1]));
    try (Scope scope = new Scope()) {
      Shared<Tree> shared = scope.share(atNodes.blocks(), tree);
      Partitions<Block> samples =
          atNodes.sampleAt(scope.share(atNodes.blocks(), nodes), limit, seed);
      Partitions<float[]> found =
          runs == 1
              ? samples.map(
                  (run, sample) ->
                      new BasisLearner(shared.get(), rank, sample.count())
                          .whole(sample, terms, rounds))
              : samples
                  .<Settled>exchange(
                      1,
                      (run, sample) ->
                          Map.of(
                              0,
                              new BasisLearner(shared.get(), rank, sample.count())
                                  .within(cuts[run], sample)))
                  .map(
                      (only, parts) ->
                          new BasisLearner(shared.get(), rank, parts.get(0).count())
                              .above(cuts, parts));
      return new LearnedBasis(tree, rank, found.collect().get(0));
    }
  }

  private float[] whole(Block sample, int terms, int rounds) {
    float[][] coefficients = leaves(0, sample);
    for (Joint joint : joints) {
      principalAxes(joint, coefficients);
    }
    for (int round = 0; round < rounds; round++) {
      coefficients = refine(coefficients, sample, terms);
    }
    return rotations;
  }

  private Settled within(int first, Block sample) {
    int end = first + sample.size();
    float[][] rows = leaves(first, sample);
    FloatBuffer settled = FloatBuffer.allocate(rotations.length);
    Map<Integer, float[]> coarse = new HashMap<>();
    for (Joint joint : joints) {
      if (tree.begin()[joint.number()] >= first && tree.end()[joint.number()] <= end) {
        principalAxes(joint, rows);
        settled.put(rotations, joint.offset(), joint.end() - joint.offset());
      } else {
        Arrays.stream(joint.positions())
            .filter(position -> position >= first && position < end)
            .forEach(position -> coarse.put(position, rows[position]));
      }
    }
    return new Settled(count, Arrays.copyOf(settled.array(), settled.position()), coarse);
  }

  private float[] above(int[] cuts, List<Settled> parts) {
    float[][] rows = new float[tree.size()][];
    parts.forEach(part -> part.rows().forEach((position, row) -> rows[position] = row.clone()));
    List<FloatBuffer> settled =
        parts.stream().map(part -> FloatBuffer.wrap(part.rotations())).toList();
    for (Joint joint : joints) {
      int run = 0;
      while (cuts[run + 1] <= tree.begin()[joint.number()]) {
        run++;
      }
      if (tree.end()[joint.number()] <= cuts[run + 1]) {
        settled.get(run).get(rotations, joint.offset(), joint.end() - joint.offset());
      } else {
        principalAxes(joint, rows);
      }
    }
    return rotations;
  }

  private void principalAxes(Joint joint, float[][] rows) {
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

  /** One round. It consumes the coefficients, and returns those in the new basis. */
  private float[][] refine(float[][] targets, Block sample, int terms) {
    keepLargest(targets, terms);
    for (int i = joints.size() - 1; i >= 0; i--) {
      LearnedBasis.rotate(joints.get(i), rotations, true, targets, spare);
    }
    float[][] rows = leaves(0, sample);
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
    for (int signal = 0; signal < count; signal++) {
      for (int position = 0; position < rows.length; position++) {
        column[position] = rows[position][signal];
        rows[position][signal] = 0;
      }
      for (int position : Largest.positions(column, 0, column.length, terms)) {
        rows[position][signal] = column[position];
      }
    }
  }

  /** Rows for all positions, of which only those of a sample's run of leaves exist. */
  private float[][] leaves(int first, Block sample) {
    float[][] own = LearnedBasis.newRows(sample.size(), count);
    for (int leaf = 0; leaf < own.length; leaf++) {
      for (int signal = 0; signal < count; signal++) {
        own[leaf][signal] = sample.values()[signal * own.length + leaf];
      }
    }
    float[][] rows = new float[tree.size()][];
    System.arraycopy(own, 0, rows, first, own.length);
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
              count);
    }
    return moments;
  }
}
