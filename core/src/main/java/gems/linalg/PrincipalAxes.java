package gems.linalg;

import gems.data.Seeds;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The leading principal axes of signals, by randomised subspace iteration: O(MNR) in seven matrix
 * products, with nothing of size N×N.
 *
 * @param variances of the signals along each axis, descending
 * @param axes one after another, each as long as the root of its variance
 */
public record PrincipalAxes(double[] variances, float[] axes) {
  /** Variances below this share of the largest are rounding errors of the float input. */
  public static final double NEGLIGIBLE = 1e-12;

  private static final int SPARE_AXES = 12;
  private static final int PASSES = 3;

  /** At most {@code wanted} axes of centred signals without gaps. */
  public static PrincipalAxes of(float[] signals, int size, int wanted, long seed) {
    int count = signals.length / size;
    int width = Math.min(wanted + SPARE_AXES, Math.min(count, size));
    SplittableRandom random = Seeds.random(seed, "axes", 0);
    float[] mixes = new float[width * count];
    for (int i = 0; i < mixes.length; i++) {
      mixes[i] = (float) random.nextDouble(-1, 1);
    }
    float[] mixed = Dense.times(mixes, signals, width, size, count);
    for (int pass = 0; pass < PASSES; pass++) {
      mixes = Dense.timesTransposed(mixed, signals, width, count, size);
      orthonormalise(mixes, width, count);
      mixed = Dense.times(mixes, signals, width, size, count);
    }
    float[] products = Dense.timesTransposed(mixed, mixed, width, width, size);
    double[] gram = new double[products.length];
    Arrays.setAll(gram, i -> products[i] / count);
    SymmetricEigen eigen = SymmetricEigen.of(gram, width);
    int rank = Math.min(wanted, width);
    double[] variances = new double[rank];
    float[] rotation = new float[rank * width];
    for (int r = 0; r < rank; r++) {
      variances[r] = Math.max(0, eigen.values()[width - 1 - r]);
      for (int j = 0; j < width; j++) {
        rotation[r * width + j] =
            (float) (eigen.vectors()[(width - 1 - r) * width + j] / Math.sqrt(count));
      }
    }
    return new PrincipalAxes(
        variances, rank == 0 ? new float[0] : Dense.times(rotation, mixed, rank, size, width));
  }

  /** The axes at unit length, without those at the end that hold nothing but rounding errors. */
  public float[] directions() {
    int size = axes.length / Math.max(1, variances.length);
    int rank = (int) Arrays.stream(variances).filter(v -> v > NEGLIGIBLE * variances[0]).count();
    float[] directions = Arrays.copyOf(axes, rank * size);
    orthonormalise(directions, rank, size);
    return directions;
  }

  /** Gram-Schmidt, twice over. A row that the earlier ones span becomes zero. */
  private static void orthonormalise(float[] rows, int count, int length) {
    for (int start = 0; start < count * length; start += length) {
      for (int pass = 0; pass < 2; pass++) {
        for (int earlier = 0; earlier < start; earlier += length) {
          Dense.axpy(
              -Dense.dot(rows, start, rows, earlier, length), rows, earlier, rows, start, length);
        }
        double square = 0;
        for (int i = start; i < start + length; i++) {
          square += (double) rows[i] * rows[i];
        }
        boolean spanned = square < (pass == 0 ? 1e-30 : 0.25);
        float factor = spanned ? 0 : (float) (1 / Math.sqrt(square));
        for (int i = start; i < start + length; i++) {
          rows[i] *= factor;
        }
      }
    }
  }
}
