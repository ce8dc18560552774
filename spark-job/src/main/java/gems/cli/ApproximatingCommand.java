package gems.cli;

import gems.data.Signals;
import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.tasks.Approximator;
import java.io.IOException;
import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * What {@code encode} and {@code reconstruct} share: a model, signals, and when a pursuit stops.
 */
abstract class ApproximatingCommand extends TaskCommand {
  @Option(
      names = "--sparsity",
      paramLabel = "T",
      order = 30,
      description =
          "The most atoms for a signal. Default: the model's, or as many as --max-error needs.")
  @Nullable Integer sparsity;

  @Option(
      names = "--max-error",
      paramLabel = "RMSE",
      order = 31,
      description =
          "Stop adding atoms once a signal's root-mean-square error, in its own units, is at most this.")
  double maxError;

  /** The pursuit as the executors run it. It counts the signals that miss the error target. */
  record Request(
      Broadcast<Approximator> approximator, int sparsity, double maxError, LongAccumulator misses)
      implements Serializable {
    /** Allows for the rounding of floats. */
    private static final double SLACK = 1.001;

    SparseColumns encode(Signals given) {
      SparseColumns codes = approximator.value().encode(given, sparsity, maxError);
      if (maxError > 0) {
        countMisses(given, approximator.value().decode(codes));
      }
      return codes;
    }

    Signals reconstruct(Signals given) {
      Signals fitted = approximator.value().reconstruct(given, sparsity, maxError);
      if (maxError > 0) {
        countMisses(given, fitted);
      }
      return fitted;
    }

    private void countMisses(Signals signals, Signals fitted) {
      Signals given = approximator.value().trusted(signals);
      for (int start = 0; start < given.values().length; start += given.size()) {
        double squared =
            IntStream.range(start, start + given.size())
                .mapToDouble(i -> Math.pow(given.values()[i] - fitted.values()[i], 2))
                .filter(error -> !Double.isNaN(error))
                .average()
                .orElse(0);
        misses.add(Math.sqrt(squared) > SLACK * maxError ? 1 : 0);
      }
    }
  }

  /** Writes the result. */
  abstract void write(Model model, Request request, SignalSource source, TableWriter target)
      throws IOException;

  @Override
  final int atomsPerSignal(Model model) {
    return maxError > 0 ? 1 : sparsity != null ? sparsity : model.sparsity();
  }

  @Override
  final Job prepare(Model model) {
    Approximator approximator = new Approximator(model);
    int most = approximator.sparsity(sparsity, maxError);
    return (source, target, scope) -> {
      Request request =
          new Request(
              spark().broadcast(approximator), most, maxError, spark().sc().longAccumulator());
      write(model, request, source, target);
      if (request.misses().sum() > 0) {
        log()
            .say(
                "%d of %d signals stay above --max-error %s with up to %d atoms.",
                request.misses().sum(), request.misses().count(), maxError, most);
      }
    };
  }
}
