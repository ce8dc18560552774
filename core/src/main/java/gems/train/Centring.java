package gems.train;

import gems.data.Dataset;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.HeldOut;
import gems.learn.Problem;
import gems.model.Scaling;
import java.util.Arrays;

/** Moves signals to other means, so that a run is centred without its held-out signals. */
final class Centring {
  private Centring() {}

  /** The problem about other means. Its scale, which is only a unit, stays. */
  static Problem about(double[] mean, Problem problem, Scope scope) {
    Scaling old = problem.scaling();
    if (Arrays.equals(mean, old.mean())) {
      return problem;
    }
    float[] shift = new float[mean.length];
    for (int node = 0; node < shift.length; node++) {
      shift[node] = (float) ((old.mean()[node] - mean[node]) / old.scale());
    }
    Shared<float[]> shared = scope.share(problem.fit().blocks(), shift);
    HeldOut heldOut = problem.heldOut();
    return new Problem(
        shifted(problem.fit(), shared),
        heldOut == null ? null : new HeldOut(shifted(heldOut.observed(), shared), null),
        problem.nodes(),
        new Scaling(mean, old.scale()),
        problem.given(),
        problem.manifold());
  }

  private static Dataset shifted(Dataset signals, Shared<float[]> shared) {
    return signals.withBlocks(
        signals
            .blocks()
            .map(
                (partition, block) -> {
                  float[] shift = shared.get();
                  float[] values = block.values().clone();
                  for (int start = 0; start < values.length; start += shift.length) {
                    for (int node = 0; node < shift.length; node++) {
                      values[start + node] += shift[node];
                    }
                  }
                  return block.withValues(values);
                }));
  }
}
