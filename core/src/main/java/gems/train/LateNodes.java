package gems.train;

import gems.data.Dataset;
import gems.learn.HeldOut;
import gems.learn.Problem;

/**
 * Nodes whose only values are in the held-out signals, as a sensor's are if it was added lately. A
 * run learns nothing of them, so it is not judged on them: their errors would set the scale of the
 * scores, and hide real faults.
 */
final class LateNodes {
  private LateNodes() {}

  /** The problem with these nodes missing from its held-out signals too. */
  static Problem hidden(int[] nodes, Problem problem) {
    HeldOut heldOut = problem.heldOut();
    if (nodes.length == 0 || heldOut == null) {
      return problem;
    }
    Dataset observed = heldOut.observed();
    Dataset fewer =
        observed.withBlocks(
            observed
                .blocks()
                .map(
                    (partition, block) -> {
                      float[] values = block.values().clone();
                      for (int start = 0; start < values.length; start += block.size()) {
                        for (int node : nodes) {
                          values[start + node] = Float.NaN;
                        }
                      }
                      return block.withValues(values);
                    }));
    return problem.withSignals(problem.fit(), new HeldOut(fewer, null));
  }
}
