package gems.basis;

import gems.data.NamedArrays;
import gems.linalg.Dense;
import gems.linalg.Kernels;
import gems.linalg.SparseColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An orthonormal, multi-scale basis with a learned rotation at each joint of a tree.
 *
 * <p>Bottom-up, a joint takes the at most r coarse functions of each child, rotates them, passes
 * the first r up and leaves the rest as wavelets. A joint over at most r nodes passes all of them
 * up and needs no rotation. With r = 1 and a constant coarse function this is graph-Haar. On a
 * balanced tree either transform costs O(rN) a signal, and the rotations hold O(rN) numbers.
 *
 * <p>The transform works in place on the nodes in leaf order: a subtree's coarse coefficients are
 * always at its first r positions.
 *
 * @param rank r
 * @param rotations square matrices, a row an output, in the order of {@link #joints}
 */
public record LearnedBasis(Tree tree, int rank, float[] rotations) implements Basis {
  /** Signals transformed together, so that every multiplication is a vector operation. */
  private static final int MAX_BATCH = 256;

  private static final int BATCH_CELLS = 1 << 21;
  private static final int LINE = 32;

  /**
   * A joint that rotates.
   *
   * @param positions its inputs and its outputs, in leaf order
   * @param offset where its matrix begins in the rotations
   */
  record Joint(int number, int[] positions, int offset) {
    int end() {
      return offset + positions.length * positions.length;
    }
  }

  /** The joints that rotate, children first. */
  static List<Joint> joints(Tree tree, int rank) {
    List<Joint> joints = new ArrayList<>();
    int offset = 0;
    for (int number = tree.size() - 2; number >= 0; number--) {
      int begin = tree.begin()[number];
      int middle = tree.middle()[number];
      int end = tree.end()[number];
      if (end - begin > rank || number == 0) {
        int first = Math.min(rank, middle - begin);
        int[] positions = new int[first + Math.min(rank, end - middle)];
        Arrays.setAll(positions, i -> i < first ? begin + i : middle + i - first);
        joints.add(new Joint(number, positions, offset));
        offset = Math.addExact(offset, positions.length * positions.length);
      }
    }
    return joints;
  }

  /**
   * Applies a joint's rotation, or its inverse, to rows that hold a position's value per signal.
   */
  static void rotate(
      Joint joint, float[] rotations, boolean inverse, float[][] rows, float[][] spare) {
    int[] positions = joint.positions();
    int width = positions.length;
    float[][] inputs = new float[width][];
    for (int in = 0; in < width; in++) {
      inputs[in] = rows[positions[in]];
    }
    float[] weights = new float[width];
    for (int out = 0; out < width; out++) {
      for (int in = 0; in < width; in++) {
        weights[in] = rotations[joint.offset() + (inverse ? in * width + out : out * width + in)];
      }
      Kernels.best().combine(weights, inputs, width, spare[out], 0, spare[out].length);
    }
    for (int out = 0; out < width; out++) {
      float[] used = rows[positions[out]];
      rows[positions[out]] = spare[out];
      spare[out] = used;
    }
  }

  /** Rows for {@link #rotate}, with room for so many signals. Many are padded to whole tiles. */
  static float[][] newRows(int rows, int signals) {
    int unit = signals > Kernels.TILE / 2 ? Kernels.TILE : signals > 4 ? 16 : 1;
    return new float[rows][(signals + unit - 1) & -unit];
  }

  @Override
  public int size() {
    return tree.size();
  }

  @Override
  public float[] analyse(float[] signals) {
    return transform(signals, false);
  }

  @Override
  public float[] synthesise(float[] coefficients) {
    return transform(coefficients, true);
  }

  private float[] transform(float[] input, boolean inverse) {
    int size = size();
    int count = input.length / size;
    int batch = Math.min(count, Math.max(Kernels.TILE, Math.min(MAX_BATCH, BATCH_CELLS / size)));
    List<Joint> joints = joints(tree, rank);
    if (inverse) {
      Collections.reverse(joints);
    }
    int[] ofCoefficients = IntStream.range(0, size).toArray();
    int[] ofNodes = new int[size];
    for (int position = 0; position < size; position++) {
      ofNodes[tree.order()[position]] = position;
    }
    float[][] rows = newRows(size, batch);
    float[][] spare = newRows(2 * Math.min(rank, size), batch);
    float[] output = new float[input.length];
    for (int first = 0; first < count; first += batch) {
      int signals = Math.min(batch, count - first);
      move(input, first, signals, inverse ? ofCoefficients : ofNodes, rows, true);
      for (Joint joint : joints) {
        rotate(joint, rotations, inverse, rows, spare);
      }
      move(output, first, signals, inverse ? ofNodes : ofCoefficients, rows, false);
    }
    return output;
  }

  /**
   * Copies signals into the rows at the positions of their cells, or back. It takes a short run of
   * each signal at a time: their cells lie too far apart to stay in the cache together.
   */
  private static void move(
      float[] values, int first, int signals, int[] positions, float[][] rows, boolean intoRows) {
    for (int left = 0; left < positions.length; left += LINE) {
      int right = Math.min(positions.length, left + LINE);
      for (int signal = 0; signal < signals; signal++) {
        int from = (first + signal) * positions.length;
        for (int cell = left; cell < right; cell++) {
          if (intoRows) {
            rows[positions[cell]][signal] = values[from + cell];
          } else {
            values[from + cell] = rows[positions[cell]][signal];
          }
        }
      }
    }
  }

  @Override
  public SparseColumns functions() {
    return functions(false);
  }

  /** A function, held over the leaves of its subtree. */
  private record Function(int firstLeaf, float[] values) {}

  /** The basis; or all that is made on the way to it, as {@link RegionBases} numbers it. */
  SparseColumns functions(boolean all) {
    Function[] latest = new Function[size()];
    Function[] nodes = new Function[size()];
    float[] one = {1};
    for (int leaf = 0; leaf < size(); leaf++) {
      latest[leaf] = new Function(leaf, one);
      nodes[tree.order()[leaf]] = latest[leaf];
    }
    List<Function> kept = all ? new ArrayList<>(List.of(nodes)) : Arrays.asList(latest);
    for (Joint joint : joints(tree, rank)) {
      int[] positions = joint.positions();
      int begin = tree.begin()[joint.number()];
      float[][] made = new float[positions.length][tree.end()[joint.number()] - begin];
      for (int out = 0; out < made.length; out++) {
        for (int in = 0; in < made.length; in++) {
          Function part = latest[positions[in]];
          Dense.axpy(
              rotations[joint.offset() + out * made.length + in],
              part.values,
              0,
              made[out],
              part.firstLeaf - begin,
              part.values.length);
        }
      }
      for (int out = 0; out < made.length; out++) {
        latest[positions[out]] = new Function(begin, made[out]);
        if (all) {
          kept.add(latest[positions[out]]);
        }
      }
    }
    int[] starts = new int[kept.size() + 1];
    for (int i = 0; i < kept.size(); i++) {
      starts[i + 1] = Math.addExact(starts[i], kept.get(i).values.length);
    }
    int[] rows = new int[starts[kept.size()]];
    float[] entries = new float[rows.length];
    for (int i = 0; i < kept.size(); i++) {
      Function function = kept.get(i);
      System.arraycopy(tree.order(), function.firstLeaf, rows, starts[i], function.values.length);
      System.arraycopy(function.values, 0, entries, starts[i], function.values.length);
    }
    // Transposing twice sorts each column by node.
    return new SparseColumns(size(), starts, rows, entries).transposed().transposed();
  }

  @Override
  public long storedNumbers() {
    return rotations.length + tree.order().length + (long) tree.middle().length;
  }

  @Override
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .withPart("tree", tree.toArrays())
        .with("rank", new int[] {rank})
        .with("rotations", rotations);
  }
}
