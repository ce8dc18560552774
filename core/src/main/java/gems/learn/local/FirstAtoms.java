package gems.learn.local;

import gems.basis.LocalBasis;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.Seeds;
import gems.data.Shared;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * The local atoms to start from: each region's leading principal axes, and pieces of signals, all
 * cut to P functions. Every partition adds to their {@link RegionMoments}.
 */
final class FirstAtoms {
  private static final int MOST_SIGNALS = 8192;
  private static final int POWER_STEPS = (int) AtomCounts.knob("power", 6);

  /** A share of the mean variance added to each, so that axes exist beyond the signals' span. */
  private static final float RIDGE = 1e-3f;

  private FirstAtoms() {}

  /** How many of a region's atoms are principal axes. Those of the finest regions are a basis. */
  static int axes(LocalBasis basis, RegionRows rows, int region) {
    int atoms = basis.atomsOf(region);
    boolean finest = basis.regions().level(region) == basis.regions().levels() - 1;
    return Math.min(
        rows.count(region),
        finest
            ? atoms
            : Math.min(
                (int) AtomCounts.knob("mostAxes", 32),
                (int) Math.ceil(atoms * AtomCounts.knob("axes", 0.5))));
  }

  static SparseColumns draw(
      Dataset atNodes, Shared<LocalBasis> shared, Shared<RegionRows> rows, int terms, long seed) {
    LocalBasis basis = shared.get();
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
    return SparseColumns.join(
        basis.functionCount(),
        IntStream.range(0, wanted.length)
            .parallel()
            .mapToObj(region -> atoms(basis, rows.get(), sums, region, terms, seed))
            .toList());
  }

  private static SparseColumns atoms(
      LocalBasis basis, RegionRows rows, RegionMoments sums, int region, int terms, long seed) {
    if (basis.atomsOf(region) == 0) {
      return SparseColumns.of(basis.functionCount(), List.of());
    }
    int[] functions = rows.of(region);
    int size = functions.length;
    float[] moments = symmetric(sums.moments()[region], size);
    List<float[]> dense = new ArrayList<>(principalAxes(moments, size, axes(basis, rows, region)));
    int axes = dense.size();
    Arrays.stream(sums.pieces()[region]).filter(piece -> piece != null).forEach(dense::add);
    SplittableRandom random = Seeds.random(seed, "mixture", region);
    while (dense.size() < basis.atomsOf(region)) {
      float[] mixture = new float[size];
      for (int axis = 0; axis < axes; axis++) {
        Dense.axpy(
            (float) random.nextGaussian() / (axis + 1), dense.get(axis), 0, mixture, 0, size);
      }
      dense.add(mixture);
    }
    int most =
        size <= Math.max(terms, 8) && axes == size && AtomCounts.knob("full", 0) > 0 ? size : terms;
    List<SparseVector> atoms = new ArrayList<>();
    for (float[] atom : dense) {
      SparseVector cut = SparseVector.largestOf(atom, 0, size, most).normalised();
      atoms.add(
          new SparseVector(
              Arrays.stream(cut.indices()).map(i -> functions[i]).toArray(), cut.values()));
    }
    return SparseColumns.of(basis.functionCount(), atoms);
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
    for (int step = 0; step < AtomCounts.knob("power", 6); step++) {
      for (int i = 0; i < count; i++) {
        float[] next = new float[size];
        for (int row = 0; row < size; row++) {
          next[row] = Dense.dot(moments, row * size, axes.get(i), 0, size);
        }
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
