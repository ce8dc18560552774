package gems.tasks;

import gems.coding.Coder;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;

/**
 * {@link SparseEstimates} from many local atoms, at the cost of a few pursuits whatever the gaps.
 *
 * <p>A signal is coded with T/8, T/4 and T/2 atoms, and then with T. Each pursuit sees the fit
 * before it, plus what that fit left of the observed cells, enlarged to make up for the gaps. So
 * large patterns reach into a gap before small atoms could fit its emptiness. A mean of the fits
 * shrinks the atoms that came late.
 *
 * @param coder takes signals at the nodes
 */
record GrowingEstimates(Coder coder, int size, int sparsity) implements SparseEstimates {
  private static final int HALVINGS = 3;

  /** More would make the rounds swing, where the gaps are not spread evenly. */
  private static final double MOST_ENLARGEMENT = 1.8;

  @Override
  public Found estimate(float[] signals, double noiseVariance) {
    float[] fits = new float[signals.length];
    float[] bold = new float[signals.length];
    float[] cautious = new float[signals.length];
    for (int halvings = HALVINGS; halvings >= 0; halvings--) {
      fits = completed(signals, fits);
      SparseColumns codes =
          coder.code(fits, Math.max(1, sparsity >> halvings), noiseVariance * size);
      Dense.axpy(-1, coder.residuals(fits, codes), 0, fits, 0, fits.length);
      Dense.axpy(halvings < 2 ? 0.5f : 0, fits, 0, bold, 0, fits.length);
      Dense.axpy(1f / (HALVINGS + 1), fits, 0, cautious, 0, fits.length);
    }
    return new Found(fits, bold, cautious);
  }

  private float[] completed(float[] signals, float[] fits) {
    float[] input = signals.clone();
    for (int start = 0; start < input.length; start += size) {
      int gaps = 0;
      for (int i = start; i < start + size; i++) {
        gaps += Float.isNaN(input[i]) ? 1 : 0;
      }
      float enlargement = (float) Math.min(MOST_ENLARGEMENT, (double) size / (size - gaps));
      for (int i = start; gaps > 0 && i < start + size; i++) {
        input[i] = Float.isNaN(input[i]) ? fits[i] : fits[i] + enlargement * (input[i] - fits[i]);
      }
    }
    return input;
  }
}
