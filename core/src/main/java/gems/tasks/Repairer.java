package gems.tasks;

import gems.data.Block;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.data.Signals;
import gems.model.Model;
import gems.spacetime.SpaceTimeModel;
import gems.time.Clock;
import gems.time.Series;
import gems.time.Stretches;
import gems.time.Timeline;
import java.io.Serializable;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills or denoises all the signals of one input: as a sequence, by the model of space and time, or
 * else each row by itself. Every row stays in its partition and its place.
 */
public final class Repairer {
  private static final Denoiser.Noise NO_NOISE = new Denoiser.Noise(0, 0);

  /**
   * What the user asks for.
   *
   * @param times from {@link TimeUse#of}; null to treat each row by itself
   * @param errors whether standard errors are wanted
   */
  public record Request(@Nullable Timeline times, Bounds bounds, boolean errors) {}

  /**
   * Some signals after repair.
   *
   * @param errors each cell's standard error, which is 0 for a cell left as it was; no rows unless
   *     they were asked for
   */
  public record Repaired(Signals values, Signals errors) implements Serializable {}

  /**
   * The repaired signals, computed as they are read, and the noise that was taken to be in them.
   */
  public record Outcome(Partitions<Repaired> signals, Denoiser.Noise noise) {}

  private final Model model;
  private final Set<Part> parts;
  private final Inpainter inpainter;
  private final Denoiser denoiser;
  private final TrustedCells trusted;

  /**
   * Takes the parts that an estimate may use if it treats a row by itself. Safe for several
   * threads.
   */
  public Repairer(Model model, Set<Part> parts) {
    this.model = model;
    this.parts = parts;
    inpainter = new Inpainter(model, parts);
    denoiser = new Denoiser(model, parts);
    trusted = new TrustedCells(model);
  }

  /** Looks through some signals once. They are read again, so cache them if that is dear. */
  public Job on(Partitions<Signals> signals, Request request, Scope scope, Log log) {
    return new Job(signals, request, scope, log);
  }

  /** The work on one input. */
  public final class Job {
    private final Partitions<Signals> input;
    private final Shared<TrustedCells> cells;

    /** The input with only its trusted cells. */
    private final Partitions<Signals> signals;

    private final Request request;
    private final Scope scope;
    private final InputCensus census;

    private Job(Partitions<Signals> input, Request request, Scope scope, Log log) {
      this.input = input;
      Shared<TrustedCells> shared = scope.share(input, trusted);
      cells = shared;
      signals = input.map((partition, part) -> shared.get().of(part));
      this.request = request;
      this.scope = scope;
      census = InputCensus.of(signals);
      if (request.times() == null && census.emptyRows() > 0) {
        log.say(
            "Warning: %d rows have no value. Each row is treated by itself, so they get only each node's mean. To fill them from the rows around them, %s",
            census.emptyRows(), TimeUse.wayToUse(model, !parts.equals(Part.ALL)));
      }
    }

    /** Fills the gaps, and leaves every other cell exactly as it is. */
    public Outcome inpaint() {
      return keeping(input, filled());
    }

    private Outcome filled() {
      if (request.times() != null && census.gaps() > 0) {
        return inTime(request.times(), NO_NOISE);
      }
      Shared<Inpainter> shared = scope.share(signals, inpainter);
      return byRow((partition, given) -> shared.get().inpaint(given), NO_NOISE);
    }

    /**
     * Removes white noise, and estimates the gaps and the wild cells.
     *
     * @param sigma its deviation, if that is known
     */
    public Outcome denoise(OptionalDouble sigma) {
      Shared<TrustedCells> shared = cells;
      return keeping(
          input.map((partition, part) -> shared.get().onlyUnseen(part)), denoised(sigma));
    }

    private Outcome denoised(OptionalDouble sigma) {
      Denoiser.Noise noise = denoiser.noise(signals, sigma);
      if (request.times() != null) {
        // Time bounds the training signals' own noise more tightly than a row can.
        double most = Math.max(noise.added(), SpaceTimeModel.of(model).orElseThrow().mostNoise());
        return inTime(
            request.times(),
            sigma.isEmpty() && most < noise.sigma()
                ? new Denoiser.Noise(most, noise.added())
                : noise);
      }
      Shared<Denoiser> shared = scope.share(signals, denoiser);
      return byRow((partition, given) -> shared.get().denoise(given, noise), noise);
    }

    private Bounds bounds(Denoiser.Noise noise) {
      return request.bounds().settled(census.neverNegative(model, noise.sigma()));
    }

    private Outcome byRow(Partitions.Step<Signals, Signals> estimate, Denoiser.Noise noise) {
      Shared<RowErrors> errors =
          request.errors() ? scope.share(signals, new RowErrors(model, parts)) : null;
      Bounds bounds = bounds(noise);
      return new Outcome(
          signals.map(
              (partition, given) -> {
                Signals values =
                    bounded(given, estimate.apply(partition, given).values(), noise, bounds);
                return new Repaired(
                    values,
                    errors == null
                        ? given.slice(0, 0)
                        : errors.get().of(given, values, noise.sigma()));
              }),
          noise);
    }

    private Outcome inTime(Timeline times, Denoiser.Noise noise) {
      long[] firsts = census.firsts(times);
      int size = model.nodes().size();
      boolean withErrors = request.errors();
      boolean untimed = times.clock().equals(Clock.ROWS);
      Shared<SpaceTimeModel> shared = scope.share(signals, SpaceTimeModel.of(model).orElseThrow());
      Partitions<Block> estimates =
          new Stretches(times, size)
              .map(
                  signals.map(
                      (partition, given) ->
                          new Block(
                              size,
                              LongStream.range(firsts[partition], firsts[partition + 1]).toArray(),
                              Restorer.scaled(shared.get().scaling(), given))),
                  2 * size,
                  series -> {
                    SpaceTimeModel fitted = shared.get();
                    double scale = fitted.scaling().scale();
                    Series placed = untimed ? fitted.aligned(series) : series;
                    SpaceTimeModel.Estimate found =
                        withErrors && noise.sigma() == 0
                            ? fitted.fillAndCheck(placed)
                            : fitted.estimate(
                                placed,
                                (float) Math.min(Restorer.MOST_VALUE, noise.sigma() / scale),
                                (float) Math.min(Restorer.MOST_VALUE, noise.added() / scale));
                    return Stream.concat(Stream.of(found.values()), Stream.of(found.errors()))
                        .toArray(float[][]::new);
                  },
                  scope);
      Bounds bounds = bounds(noise);
      return new Outcome(
          signals.zip(
              estimates,
              (given, both) -> {
                double[] mean = shared.get().scaling().mean();
                double scale = shared.get().scaling().scale();
                double[] values = new double[given.values().length];
                double[] errors = new double[withErrors ? values.length : 0];
                Arrays.setAll(
                    values, i -> mean[i % size] + scale * both.values()[i / size * size + i]);
                Arrays.setAll(errors, i -> scale * both.values()[(i / size + 1) * size + i]);
                return new Repaired(
                    bounded(given, values, noise, bounds), new Signals(size, errors));
              }),
          noise);
    }
  }

  /** An outcome with some values in place of their estimates, and no error there. */
  private static Outcome keeping(Partitions<Signals> kept, Outcome outcome) {
    return new Outcome(
        kept.zip(
            outcome.signals(),
            (given, done) -> {
              double[] values = done.values().values().clone();
              double[] errors = done.errors().values().clone();
              for (int i = 0; i < given.values().length; i++) {
                if (!Double.isNaN(given.values()[i])) {
                  values[i] = given.values()[i];
                  if (errors.length > 0) {
                    errors[i] = 0;
                  }
                }
              }
              return new Repaired(
                  new Signals(given.size(), values), new Signals(given.size(), errors));
            }),
        outcome.noise());
  }

  /** The estimates within their bounds. Without noise, an observed cell is no estimate. */
  private static Signals bounded(
      Signals given, double[] estimates, Denoiser.Noise noise, Bounds bounds) {
    double[] values = given.values().clone();
    for (int i = 0; i < values.length; i++) {
      if (noise.sigma() > 0 || Double.isNaN(values[i])) {
        values[i] = bounds.apply(estimates[i]);
      }
    }
    return new Signals(given.size(), values);
  }
}
