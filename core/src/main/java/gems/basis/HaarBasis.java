package gems.basis;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.util.Arrays;

/**
 * The graph-Haar wavelets of a tree. Function 0 is constant. Function j + 1 belongs to joint j: it
 * is positive on the first child, negative on the second, and sums to zero.
 *
 * <p>A joint whose children have n₁ and n₂ nodes rotates their two normalised sums by the angle
 * with cosine √(n₁/(n₁ + n₂)), which gives its own normalised sum and its coefficient. A transform
 * is these N − 1 rotations, in place: a subtree's sum lies in the slot of its first node.
 */
public final class HaarBasis implements Basis {
  private static final long serialVersionUID = 1L;

  private final Tree tree;
  private final int[] firstSlots;
  private final int[] secondSlots;
  private final double[] cosines;
  private final double[] sines;

  /** O(N). */
  public HaarBasis(Tree tree) {
    this.tree = tree;
    int joints = tree.middle().length;
    firstSlots = new int[joints];
    secondSlots = new int[joints];
    cosines = new double[joints];
    sines = new double[joints];
    for (int joint = 0; joint < joints; joint++) {
      int begin = tree.begin()[joint];
      int middle = tree.middle()[joint];
      double nodes = tree.end()[joint] - begin;
      firstSlots[joint] = tree.order()[begin];
      secondSlots[joint] = tree.order()[middle];
      cosines[joint] = Math.sqrt((middle - begin) / nodes);
      sines[joint] = Math.sqrt((tree.end()[joint] - middle) / nodes);
    }
  }

  /** The tree. */
  public Tree tree() {
    return tree;
  }

  @Override
  public int size() {
    return tree.size();
  }

  @Override
  public float[] analyse(float[] signals) {
    float[] coefficients = new float[signals.length];
    double[] sums = new double[size()];
    for (int from = 0; from < signals.length; from += sums.length) {
      analyse(signals, from, sums, coefficients);
    }
    return coefficients;
  }

  private void analyse(float[] signals, int from, double[] sums, float[] coefficients) {
    for (int node = 0; node < sums.length; node++) {
      sums[node] = signals[from + node];
    }
    for (int joint = sines.length - 1; joint >= 0; joint--) {
      double first = sums[firstSlots[joint]];
      double second = sums[secondSlots[joint]];
      sums[firstSlots[joint]] = cosines[joint] * first + sines[joint] * second;
      coefficients[from + joint + 1] = (float) (sines[joint] * first - cosines[joint] * second);
    }
    coefficients[from] = (float) sums[tree.order()[0]];
  }

  @Override
  public float[] synthesise(float[] coefficients) {
    float[] signals = new float[coefficients.length];
    double[] sums = new double[size()];
    for (int from = 0; from < signals.length; from += sums.length) {
      synthesise(coefficients, from, sums, signals);
    }
    return signals;
  }

  private void synthesise(float[] coefficients, int from, double[] sums, float[] signals) {
    sums[tree.order()[0]] = coefficients[from];
    for (int joint = 0; joint < sines.length; joint++) {
      double sum = sums[firstSlots[joint]];
      double detail = coefficients[from + joint + 1];
      sums[firstSlots[joint]] = cosines[joint] * sum + sines[joint] * detail;
      sums[secondSlots[joint]] = sines[joint] * sum - cosines[joint] * detail;
    }
    for (int node = 0; node < sums.length; node++) {
      signals[from + node] = (float) sums[node];
    }
  }

  /** Walks from the root to each node, which writes the rows of Φ in ascending order. */
  @Override
  public SparseColumns functions() {
    int size = size();
    int[] starts = new int[size + 1];
    starts[1] = size;
    for (int joint = 0; joint < size - 1; joint++) {
      starts[joint + 2] = Math.addExact(starts[joint + 1], tree.end()[joint] - tree.begin()[joint]);
    }
    int[] leaves = new int[size];
    for (int leaf = 0; leaf < size; leaf++) {
      leaves[tree.order()[leaf]] = leaf;
    }
    int[] next = Arrays.copyOf(starts, size);
    int[] rows = new int[starts[size]];
    float[] values = new float[rows.length];
    for (int node = 0; node < size; node++) {
      rows[node] = node;
      values[node] = (float) Math.sqrt(1.0 / size);
      for (int joint = size > 1 ? 0 : -1; joint >= 0; ) {
        int middle = tree.middle()[joint];
        boolean first = leaves[node] < middle;
        rows[next[joint + 1]] = node;
        values[next[joint + 1]++] =
            (float)
                (first
                    ? sines[joint] / Math.sqrt(middle - tree.begin()[joint])
                    : -cosines[joint] / Math.sqrt(tree.end()[joint] - middle));
        joint = first ? tree.firstChild(joint) : tree.secondChild(joint);
      }
    }
    return new SparseColumns(size, starts, rows, values);
  }

  /** The order of the leaves, and where each joint splits. */
  @Override
  public long storedNumbers() {
    return 2L * size() - 1;
  }

  @Override
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY.withPart("tree", tree.toArrays());
  }
}
