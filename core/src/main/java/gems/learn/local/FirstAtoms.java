package gems.learn.local;

import gems.basis.LocalBasis;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Seeds;
import gems.data.Shared;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The local atoms to start from, all cut to P functions. Every partition adds to their {@link
 * RegionMoments}.
 *
 * <p>Half of a region's atoms are its leading principal axes, and the rest are pieces of signals.
 * Raw pieces are mostly the first few axes, which larger atoms explain anyway. So below the root, a
 * piece's parts along the first u + 1 axes are shrunk to the strength of the next, where u is the
 * region's share of T.
 */
final class FirstAtoms {
  private static final int MOST_SIGNALS = 8192;
  private static final int MOST_AXES = 32;
  private static final int POWER_STEPS = 3;

  /** A share of the mean variance added to each, so that axes exist beyond the signals' span. */
  private static final float RIDGE = 1e-3f;

  private final LocalBasis basis;
  private final RegionRows rows;
  private final RegionMoments sums;
  private final int sparsity;
  private final int atomSparsity;
  private final long seed;

  private FirstAtoms(LocalBasis basis, RegionRows rows, RegionMoments sums, Settings settings) {
    this.basis = basis;
    this.rows = rows;
    this.sums = sums;
    sparsity = settings.get(LearningSettings.SPARSITY);
    atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    seed = settings.get(LearningSettings.SEED);
  }

  /** How many of a region's atoms are principal axes. Those of the finest regions are a basis. */
  static int axes(LocalBasis basis, RegionRows rows, int region) {
    int atoms = basis.atomsOf(region);
    boolean finest = basis.regions().level(region) == basis.regions().levels() - 1;
    return Math.min(rows.count(region), finest ? atoms : Math.min(MOST_AXES, (atoms + 1) / 2));
  }

  static SparseColumns draw(
      Dataset atNodes, Shared<LocalBasis> shared, Shared<RegionRows> rows, Settings settings) {
    LocalBasis basis = shared.get();
    long seed = settings.get(LearningSettings.SEED);
    double share = (double) MOST_SIGNALS / atNodes.count();
    int[] wanted = new int[basis.regions().count()];
    Arrays.setAll(wanted, region -> basis.atomsOf(region) - axes(basis, rows.get(), region));
    RegionMoments sums =
        atNodes
            .blocks()
            .map(
                (partition, block) -> {
                  Block drawn = block.filter(id -> Seeds.uniform(seed, "moments", id) < share);
                  return RegionMoments.of(drawn, shared.get(), rows.get(), seed);
                })
            .reduce((first, second) -> first.merge(second, wanted));
    FirstAtoms first = new FirstAtoms(basis, rows.get(), sums, settings);
    return SparseColumns.join(
        basis.functionCount(),
        IntStream.range(0, wanted.length).parallel().mapToObj(first::atomsOf).toList());
  }

  private SparseColumns atomsOf(int region) {
    int[] functions = rows.of(region);
    int size = basis.atomsOf(region) == 0 ? 0 : functions.length;
    float[] moments = symmetric(sums.moments()[region], size);
    List<float[]> axes = principalAxes(moments, size, axes(basis, rows, region));
    List<float[]> pieces = Arrays.stream(sums.pieces()[region]).filter(Objects::nonNull).toList();
    if (region > 0 && !pieces.isEmpty()) {
      long uses = (long) sparsity * basis.regions().size(region) / basis.size();
      flatten(pieces, axes.subList(0, (int) Math.min(axes.size(), uses + 2)), moments);
    }
    List<float[]> dense = new ArrayList<>(axes);
    dense.addAll(pieces);
    // Where signals are too few, or zero in this region, random mixtures of the axes stand in.
    SplittableRandom random = Seeds.random(seed, "mixture", region);
    while (dense.size() < basis.atomsOf(region)) {
      float[] mixture = new float[size];
      for (int i = 0; i < axes.size(); i++) {
        Dense.axpy((float) random.nextGaussian() / (i + 1), axes.get(i), 0, mixture, 0, size);
      }
      dense.add(mixture);
    }
    List<SparseVector> atoms = new ArrayList<>();
    for (float[] atom : dense) {
      SparseVector cut = SparseVector.largestOf(atom, 0, size, atomSparsity).normalised();
      int[] chosen = Arrays.stream(cut.indices()).map(i -> functions[i]).toArray();
      atoms.add(new SparseVector(chosen, cut.values()));
    }
    return SparseColumns.of(basis.functionCount(), atoms);
  }

  /** Shrinks the pieces along some axes, to the strength of the last of them. */
  private static void flatten(List<float[]> pieces, List<float[]> axes, float[] moments) {
    float[] last = axes.get(axes.size() - 1);
    int size = last.length;
    float least = Dense.dot(last, 0, times(moments, last), 0, size);
    for (float[] axis : axes) {
      float variance = Dense.dot(axis, 0, times(moments, axis), 0, size);
      float kept = (float) Math.min(1, Math.sqrt(least / variance));
      for (float[] piece : pieces) {
        Dense.axpy((kept - 1) * Dense.dot(piece, 0, axis, 0, size), axis, 0, piece, 0, size);
      }
    }
  }

  private static float[] times(float[] matrix, float[] vector) {
    float[] product = new float[vector.length];
    for (int row = 0; row < product.length; row++) {
      product[row] = Dense.dot(matrix, row * vector.length, vector, 0, vector.length);
    }
    return product;
  }

  /** The whole matrix, with a mean variance of 1 before the ridge. */
  private static float[] symmetric(float[] lower, int size) {
    double trace = 0;
    for (int row = 0; row < size; row++) {
      trace += lower[(int) (row * (row + 3L) / 2)];
    }
    double scale = trace > 0 ? size / trace : 0;
    float[] whole = new float[size * size];
    for (int row = 0, at = 0; row < size; row++) {
      for (int column = 0; column <= row; column++) {
        whole[row * size + column] = (float) (scale * lower[at++]);
        whole[column * size + row] = whole[row * size + column];
      }
      whole[row * size + row] += RIDGE;
    }
    return whole;
  }

  /** Orthogonal iteration from the strongest functions, which are near the axes already. */
  private static List<float[]> principalAxes(float[] moments, int size, int count) {
    List<float[]> axes = new ArrayList<>();
    IntStream.range(0, size)
        .boxed()
        .sorted(Comparator.comparingDouble(row -> -moments[row * size + row]))
        .limit(count)
        .forEach(
            row -> {
              float[] unit = new float[size];
              unit[row] = 1;
              axes.add(unit);
            });
    for (int step = 0; step < POWER_STEPS; step++) {
      for (int i = 0; i < count; i++) {
        float[] next = times(moments, axes.get(i));
        // The second pass removes what rounding has left after the first.
        for (int j = 0; j < 2 * i; j++) {
          float[] earlier = axes.get(j % i);
          Dense.axpy(-Dense.dot(earlier, 0, next, 0, size), earlier, 0, next, 0, size);
        }
        float length = (float) Math.sqrt(Dense.dot(next, 0, next, 0, size));
        if (length > 0) {
          Arrays.fill(axes.get(i), 0);
          Dense.axpy(1 / length, next, 0, axes.get(i), 0, size);
        }
      }
    }
    return axes;
  }
}
