package gems.learn.local;

import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.data.Block;
import gems.data.Seeds;
import gems.linalg.Dense;
import gems.linalg.PanelKernels;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What the first atoms are made from, for each region and on its {@link RegionRows}: the signals'
 * second moments, and a few pieces of signals, drawn without replacement with odds by their energy.
 *
 * @param moments the lower triangle, row after row
 * @param lots each piece's lot, ascending: the smallest of all partitions win
 */
record RegionMoments(float[][] moments, float[][] lots, float[][][] pieces)
    implements Serializable {
  private static final PanelKernels KERNELS = PanelKernels.best();
  private static final int[] LANES = IntStream.range(0, WIDTH).toArray();

  /** Sums over a block. */
  static RegionMoments of(Block block, LocalBasis basis, RegionRows rows, long seed) {
    int regions = basis.regions().count();
    RegionMoments sums =
        new RegionMoments(new float[regions][], new float[regions][], new float[regions][][]);
    int most = 0;
    for (int region = 0; region < regions; region++) {
      int size = basis.atomsOf(region) == 0 ? 0 : rows.count(region);
      int wanted = basis.atomsOf(region) - FirstAtoms.axes(basis, rows, region);
      sums.moments[region] = new float[Math.toIntExact(size * (size + 1L) / 2)];
      sums.lots[region] = new float[Math.min(wanted, block.count())];
      sums.pieces[region] = new float[sums.lots[region].length][];
      Arrays.fill(sums.lots[region], Float.POSITIVE_INFINITY);
      most = Math.max(most, size);
    }
    float[] panel = basis.bases().newPanel();
    float[] gathered = new float[WIDTH * most + WIDTH];
    for (int first = 0; first < block.count(); first += WIDTH) {
      int count = Math.min(WIDTH, block.count() - first);
      basis.bases().analyse(block.values(), first, count, panel);
      for (int region = 0; region < regions; region++) {
        int size = basis.atomsOf(region) == 0 ? 0 : rows.count(region);
        for (int lane = 0; lane < count && size > 0; lane++) {
          rows.gather(region, panel, lane, gathered, lane * size);
          sums.offer(region, gathered, lane * size, size, seed, block.ids()[first + lane]);
        }
        addMoments(gathered, count, size, sums.moments[region]);
      }
    }
    return sums;
  }

  /** Reads up to a line beyond the pieces, and uses none of that. */
  private static void addMoments(float[] pieces, int count, int size, float[] moments) {
    float[] weights = new float[WIDTH];
    float[] line = new float[WIDTH];
    for (int row = 0, to = 0; row < size; to += ++row) {
      for (int lane = 0; lane < count; lane++) {
        weights[lane] = pieces[lane * size + row];
      }
      for (int column = 0; column <= row; column += WIDTH) {
        KERNELS.sum(weights, LANES, 0, count, pieces, column, size, line, 0);
        Dense.axpy(1, line, 0, moments, to + column, Math.min(WIDTH, row + 1 - column));
      }
    }
  }

  private void offer(int region, float[] values, int from, int size, long seed, long signal) {
    float[] own = lots[region];
    if (own.length == 0) {
      return;
    }
    float energy = Dense.dot(values, from, values, from, size);
    float lot =
        (float) (-StrictMath.log1p(-Seeds.uniform(seed + region, "piece", signal)) / energy);
    int place = own.length;
    while (place > 0 && lot < own[place - 1]) {
      place--;
    }
    if (place < own.length) {
      System.arraycopy(own, place, own, place + 1, own.length - 1 - place);
      System.arraycopy(pieces[region], place, pieces[region], place + 1, own.length - 1 - place);
      own[place] = lot;
      pieces[region][place] = Arrays.copyOfRange(values, from, from + size);
    }
  }

  /** Adds another's to these, and keeps at most so many pieces of each region. */
  RegionMoments merge(RegionMoments other, int[] wanted) {
    for (int region = 0; region < moments.length; region++) {
      Dense.axpy(1, other.moments[region], 0, moments[region], 0, moments[region].length);
      float[] mine = lots[region];
      float[] theirs = other.lots[region];
      float[] joined = new float[Math.min(wanted[region], mine.length + theirs.length)];
      float[][] kept = new float[joined.length][];
      for (int i = 0, j = 0; i + j < joined.length; ) {
        boolean own = j == theirs.length || (i < mine.length && mine[i] <= theirs[j]);
        joined[i + j] = own ? mine[i] : theirs[j];
        kept[i + j] = own ? pieces[region][i++] : other.pieces[region][j++];
      }
      lots[region] = joined;
      pieces[region] = kept;
    }
    return this;
  }
}
