package gems.train;

import gems.graph.Graph;
import gems.graph.Graphs;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import org.jspecify.annotations.Nullable;

/**
 * What decides the memory of a run, beside its settings and its number of nodes.
 *
 * @param count signals
 * @param gaps whether any cell is missing
 * @param edges those of the given graph, and about as many as a graph that is built will have
 * @param inTime whether the rows are in time
 */
public record Workload(long count, boolean gaps, double edges, boolean inTime) {
  /** For rows without times. */
  public Workload(long count, boolean gaps, double edges) {
    this(count, gaps, edges, false);
  }

  /** The cells that one task fits the model of time to; 0 if there will be none. */
  public long cellsInTime(int size) {
    return inTime ? Math.min(count, TimeTraining.mostRows(size)) * size : 0;
  }

  /**
   * Whether two dictionaries may be in use at once: the pilot is measured while the last learns.
   */
  public boolean overlaps(int size) {
    return LearningRuns.refits(count, size);
  }

  static Workload of(
      SignalSummary survey, @Nullable Graph given, Settings resolved, boolean inTime) {
    boolean builds =
        given == null ? resolved.method().usesGraph() : resolved.is(LearningSettings.TREE, "data");
    return new Workload(
        survey.count(),
        survey.missing() > 0,
        (given == null ? 0 : given.edges())
            + (builds ? Graphs.expectedEdges(survey.mean().length, resolved) : 0),
        inTime);
  }
}
