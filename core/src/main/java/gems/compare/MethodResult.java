package gems.compare;

import gems.model.Model;
import org.jspecify.annotations.Nullable;

/**
 * How one method did in a {@link Comparison}. Errors are RMSE on the test signals, in the user's
 * units, and a task that the method does not do has none.
 *
 * @param approximation one error for each sparsity
 * @param denoising one error for each noise level
 * @param storedNumbers the values that it stores, beside the nodes' means; the most at any level
 * @param seconds of training; for a linear method, with tuning, at all noise levels together
 * @param searchSeconds of choosing α and β
 * @param note the settings that it ran with, or why it could not run
 * @param model the dictionary, if it is one
 */
public record MethodResult(
    Contender contender,
    double[] approximation,
    double[] denoising,
    long storedNumbers,
    double seconds,
    double searchSeconds,
    String note,
    @Nullable Model model) {
  static MethodResult refused(Contender contender, String reason) {
    return new MethodResult(contender, new double[0], new double[0], 0, 0, 0, reason, null);
  }

  /** Whether it could take this data. */
  public boolean ran() {
    return approximation.length + denoising.length > 0;
  }
}
