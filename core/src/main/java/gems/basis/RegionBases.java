package gems.basis;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.basis.LearnedBasis.Joint;
import gems.linalg.Dense;
import gems.linalg.PanelKernels;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An orthonormal basis for every region, all from the rotations of one {@link LearnedBasis}.
 *
 * <p>That basis keeps only the wavelets of each joint. Here every function that a joint makes is
 * kept, the coarse ones too: first come the N nodes themselves, and then the outputs of each joint,
 * children first. A region's basis is the outputs of its own joint and the wavelets below it, or
 * its nodes if it is too small to rotate. All of these are exactly zero outside the region.
 *
 * <p>Transforms work on a panel that has a line for each function, with a number for each of {@link
 * gems.linalg.Kernels#WIDTH} signals, and cost O(rN) a signal.
 */
public final class RegionBases {
  private static final PanelKernels KERNELS = PanelKernels.best();

  /** So many squares are summed in floats, and those sums in doubles. */
  private static final int FLOAT_RUN = 1024;

  private final Tree tree;
  private final Regions regions;
  private final float[] rotations;

  /** For each joint that rotates: where its matrix begins, and its lines in a panel. */
  private final int[] offsets;

  private final int[][] inputs;
  private final int[][] outputs;

  /** Each such joint's first function, and then the number of functions. */
  private final int[] firstFunctions;

  /** For each region, the run of those joints within it. */
  private final int[] firstJoints;

  private final int[] endJoints;

  /** The functions that no joint takes as an input. */
  private final BitSet wavelets = new BitSet();

  RegionBases(LearnedBasis basis, int[] limits) {
    tree = basis.tree();
    regions = new Regions(tree, limits);
    rotations = basis.rotations();
    List<Joint> joints = LearnedBasis.joints(tree, basis.rank());
    offsets = joints.stream().mapToInt(Joint::offset).toArray();
    inputs = new int[offsets.length][];
    outputs = new int[offsets.length][];
    firstFunctions = new int[offsets.length + 1];
    firstFunctions[0] = tree.size();
    int[] latest = tree.order().clone();
    for (int joint = 0; joint < offsets.length; joint++) {
      int[] positions = joints.get(joint).positions();
      inputs[joint] = new int[positions.length];
      outputs[joint] = new int[positions.length];
      for (int i = 0; i < positions.length; i++) {
        inputs[joint][i] = line(latest[positions[i]]);
        latest[positions[i]] = firstFunctions[joint] + i;
        outputs[joint][i] = line(latest[positions[i]]);
      }
      firstFunctions[joint + 1] = firstFunctions[joint] + positions.length;
    }
    Arrays.stream(latest).forEach(wavelets::set);
    // A subtree of n nodes has the n − 1 joints from its own on, and these run backwards.
    int[] rising = joints.stream().mapToInt(joint -> -joint.number()).toArray();
    firstJoints = new int[regions.count()];
    endJoints = new int[regions.count()];
    for (int region = 0; region < regions.count(); region++) {
      int own =
          regions.size(region) == 1 ? -1 : Arrays.binarySearch(rising, -regions.joint(region));
      if (own >= 0) {
        int lowest = Arrays.binarySearch(rising, 2 - regions.joint(region) - regions.size(region));
        firstJoints[region] = lowest >= 0 ? lowest : -lowest - 1;
        endJoints[region] = own + 1;
      }
    }
  }

  /** Where a function's line begins in a panel. */
  public static int line(int function) {
    return Math.addExact(ORIGIN, Math.multiplyExact(function, WIDTH));
  }

  /** The regions. */
  public Regions regions() {
    return regions;
  }

  /** The number of functions in all: about 3N. */
  public int functionCount() {
    return firstFunctions[offsets.length];
  }

  /** The functions of a region's basis, ascending. */
  public int[] functionsOf(int region) {
    if (endJoints[region] == 0) {
      return nodesOf(region);
    }
    int own = firstFunctions[endJoints[region] - 1];
    return IntStream.range(firstFunctions[firstJoints[region]], firstFunctions[endJoints[region]])
        .filter(function -> function >= own || wavelets.get(function))
        .toArray();
  }

  /** The nodes of a region, ascending. */
  public int[] nodesOf(int region) {
    int begin = regions.begin(region);
    int[] nodes = Arrays.copyOfRange(tree.order(), begin, begin + regions.size(region));
    Arrays.sort(nodes);
    return nodes;
  }

  /** A panel of zeros. */
  public float[] newPanel() {
    return new float[line(functionCount())];
  }

  /** Fills a panel with the inner products of all functions with some signals at the nodes. */
  public void analyse(float[] signals, int first, int count, float[] panel) {
    Panels.pack(signals, first * tree.size(), tree.size(), tree.size(), count, panel);
    analyse(0, panel);
  }

  /** From the lines of a region's nodes, fills those of all functions within it. */
  public void analyse(int region, float[] panel) {
    for (int joint = firstJoints[region]; joint < endJoints[region]; joint++) {
      KERNELS.rotate(rotations, offsets[joint], false, inputs[joint], outputs[joint], panel);
    }
  }

  /**
   * Takes the lines within a region as coefficients, and leaves their sum in the lines of its
   * nodes. Coefficients in the region's own basis also become the inner products with all functions
   * within it.
   */
  public void synthesise(int region, float[] panel) {
    for (int joint = endJoints[region] - 1; joint >= firstJoints[region]; joint--) {
      KERNELS.rotate(rotations, offsets[joint], true, outputs[joint], inputs[joint], panel);
    }
  }

  /** Fills the lines within a region with up to {@code WIDTH} of its atoms, as if analysed. */
  public void expand(int region, SparseColumns atoms, int first, int count, float[] panel) {
    clear(region, panel);
    for (int lane = 0; lane < count; lane++) {
      addAtom(atoms, first + lane, 1, lane, panel);
    }
    synthesise(region, panel);
  }

  /** Up to {@code WIDTH} of a region's atoms, each with an entry at all of its nodes. */
  public SparseColumns atNodes(
      int region, SparseColumns atoms, int first, int count, float[] panel) {
    expand(region, atoms, first, count, panel);
    int[] nodes = nodesOf(region);
    int[] starts = IntStream.rangeClosed(0, count).map(lane -> lane * nodes.length).toArray();
    int[] indices = new int[starts[count]];
    float[] values = new float[indices.length];
    for (int e = 0; e < indices.length; e++) {
      indices[e] = nodes[e % nodes.length];
      values[e] = panel[line(indices[e]) + e / nodes.length];
    }
    return new SparseColumns(tree.size(), starts, indices, values);
  }

  /** Adds a multiple of an atom's coefficients to one lane of a panel. */
  private static void addAtom(
      SparseColumns atoms, int atom, float factor, int lane, float[] panel) {
    int[] functions = atoms.indices();
    float[] values = atoms.values();
    for (int e = atoms.starts()[atom]; e < atoms.starts()[atom + 1]; e++) {
      panel[ORIGIN + functions[e] * WIDTH + lane] += factor * values[e];
    }
  }

  /**
   * Leaves in the lines of the nodes what some codes leave of their signals.
   *
   * @param codes a column for each signal from {@code first} on, at most {@code WIDTH} of them
   */
  public void residuals(
      float[] signals, int first, SparseColumns atoms, SparseColumns codes, float[] panel) {
    clear(0, panel);
    Panels.pack(signals, first * tree.size(), tree.size(), tree.size(), codes.columns(), panel);
    addCodes(atoms, codes, -1, panel);
  }

  /** Adds a multiple of what codes stand for to the nodes of a panel that is zero elsewhere. */
  void addCodes(SparseColumns atoms, SparseColumns codes, float factor, float[] panel) {
    for (int lane = 0; lane < codes.columns(); lane++) {
      for (int e = codes.starts()[lane]; e < codes.starts()[lane + 1]; e++) {
        addAtom(atoms, codes.indices()[e], factor * codes.values()[e], lane, panel);
      }
    }
    synthesise(0, panel);
  }

  /** Each lane's sum of squares over the nodes. */
  public double[] energies(float[] panel) {
    double[] sums = new double[WIDTH];
    for (int at = ORIGIN, end = line(tree.size()); at < end; at += WIDTH) {
      for (int lane = 0; lane < WIDTH; lane++) {
        sums[lane] += panel[at + lane] * panel[at + lane];
      }
    }
    return sums;
  }

  /** The sum of squares over the nodes, of all lanes together. */
  public double energy(float[] panel) {
    double sum = 0;
    for (int at = ORIGIN, end = line(tree.size()); at < end; at += FLOAT_RUN) {
      sum += Dense.dot(panel, at, panel, at, Math.min(FLOAT_RUN, end - at));
    }
    return sum;
  }

  /** Sets the lines within a region to zero. */
  public void clear(int region, float[] panel) {
    if (region == 0) {
      Arrays.fill(panel, 0, line(functionCount()), 0);
      return;
    }
    for (int leaf = regions.begin(region), end = leaf + regions.size(region); leaf < end; leaf++) {
      Arrays.fill(panel, line(tree.order()[leaf]), line(tree.order()[leaf] + 1), 0);
    }
    Arrays.fill(
        panel,
        line(firstFunctions[firstJoints[region]]),
        line(firstFunctions[endJoints[region]]),
        0);
  }
}
