package gems.ml;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.tasks.Bounds;
import gems.tasks.Part;
import gems.tasks.Repairer;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.jspecify.annotations.Nullable;

/** Fills or denoises a column's signals. A row gets its estimates, and perhaps their errors. */
final class Repair implements Serializable {
  private static final long serialVersionUID = 1L;

  /**
   * What a stage's Params ask for.
   *
   * @param sigma the noise's deviation, if it is known
   */
  record Request(boolean denoises, @Nullable Double sigma, Bounds bounds, boolean errors)
      implements Serializable {}

  private final Model model;
  private final ColumnNodes nodes;
  private final Request request;
  private transient @Nullable Repairer repairer;

  Repair(Model model, ColumnNodes nodes, Request request) {
    this.model = model;
    this.nodes = nodes;
    this.request = request;
  }

  /** The new cells of each row. */
  Partitions<List<Object[]>> of(
      Partitions<Signals> given, @Nullable Timeline times, Scope scope, Log log) {
    Shared<ColumnNodes> shared = scope.share(given, nodes);
    Repairer.Job job =
        repairer()
            .on(
                given.map((partition, part) -> shared.get().toModel().rearrange(part)),
                new Repairer.Request(times, request.bounds(), request.errors()),
                scope,
                log);
    Double sigma = request.sigma();
    Repairer.Outcome outcome =
        request.denoises()
            ? job.denoise(sigma == null ? OptionalDouble.empty() : OptionalDouble.of(sigma))
            : job.inpaint();
    if (request.denoises() && sigma == null) {
      log.say("{noise-sigma} is estimated as %.5g", outcome.noise().sigma());
    }
    return given.zip(outcome.signals(), (part, done) -> cells(shared.get(), part, done));
  }

  /** Those of one row by itself, in this process. A null is a signal of gaps. */
  Object[] of(@Nullable Vector vector) {
    Signals signal = nodes.signal(vector != null ? vector : VectorColumn.gaps(nodes.size()));
    try (Scope scope = new Scope()) {
      return of(LocalPartitions.of(List.of(signal)), null, scope, Log.SILENT)
          .collect()
          .get(0)
          .get(0);
    }
  }

  private synchronized Repairer repairer() {
    if (repairer == null) {
      repairer = new Repairer(model, Part.ALL);
    }
    return repairer;
  }

  private static List<Object[]> cells(ColumnNodes nodes, Signals given, Repairer.Repaired done) {
    Signals values = nodes.entries(done.values(), given, value -> value);
    List<Signals> columns =
        done.errors().count() == 0
            ? List.of(values)
            : List.of(
                values,
                nodes.entries(done.errors(), given, value -> Double.isNaN(value) ? value : 0));
    return IntStream.range(0, given.count())
        .mapToObj(row -> columns.stream().map(column -> Vectors.dense(column.row(row))).toArray())
        .toList();
  }
}
