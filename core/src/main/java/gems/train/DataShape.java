package gems.train;

import gems.graph.Graph;
import gems.graph.Nodes;
import gems.learn.Problem;
import org.jspecify.annotations.Nullable;

/**
 * All that the defaults need to know of the data.
 *
 * @param size nodes
 * @param count signals
 * @param hasMap whether edges or coordinates were given
 */
public record DataShape(int size, long count, boolean hasMap) {
  /** Of so many signals on these nodes, with the user's graph if there is one. */
  static DataShape of(Nodes nodes, @Nullable Graph given, long count) {
    return new DataShape(nodes.size(), count, given != null || nodes.placed());
  }

  /** Of the signals that a problem learns from. */
  public static DataShape of(Problem problem) {
    return of(problem.nodes(), problem.given(), problem.fit().count());
  }
}
