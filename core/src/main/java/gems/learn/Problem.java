package gems.learn;

import gems.data.Dataset;
import gems.data.Scope;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.model.Scaling;
import org.jspecify.annotations.Nullable;

/**
 * What a dictionary is learned from. Signals are centred, scaled, without gaps and at the nodes.
 *
 * @param fit the signals to learn from
 * @param heldOut the signals to judge by, if any
 * @param given the user's graph over the nodes, if any
 * @param manifold the user's graph over the input's rows, if any
 */
public record Problem(
    Dataset fit,
    @Nullable HeldOut heldOut,
    Nodes nodes,
    Scaling scaling,
    @Nullable Graph given,
    @Nullable Graph manifold) {

  /** The same, with the signals to learn from cached until the scope closes. */
  public Problem cached(Scope scope) {
    return withSignals(fit.withBlocks(scope.cache(fit.blocks())), heldOut);
  }

  /** The same nodes and graphs with other signals. */
  public Problem withSignals(Dataset otherFit, @Nullable HeldOut otherHeldOut) {
    return new Problem(otherFit, otherHeldOut, nodes, scaling, given, manifold);
  }
}
