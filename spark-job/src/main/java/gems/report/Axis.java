package gems.report;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * One axis of a {@link LineChart}.
 *
 * @param logarithmic if so, values that are not positive are left out
 */
public record Axis(String label, boolean logarithmic) {
  private static final double[] STEPS = {1, 2, 5, 10};

  /** An axis with even steps. */
  public static Axis linear(String label) {
    return new Axis(label, false);
  }

  /** An axis with even ratios. */
  public static Axis log(String label) {
    return new Axis(label, true);
  }

  boolean shows(double value) {
    return Double.isFinite(value) && (!logarithmic || value > 0);
  }

  /** Round numbers, at least two, from at most the least value to at least the greatest. */
  double[] ticks(double[] values) {
    double low = Arrays.stream(values).min().orElse(1);
    double high = Arrays.stream(values).max().orElse(1);
    if (high - low <= 1e-6 * Math.abs(high)) {
      double room = high == 0 || (high == 1 && !logarithmic) ? 1 : Math.abs(high) / 2;
      return ticks(new double[] {high == 0 ? 0 : low - room, high + room});
    }
    if (logarithmic && high > 3 * low) {
      return ratios(low, high);
    }
    double rough = (high - low) / 7;
    double unit = Math.pow(10, Math.floor(Math.log10(rough)));
    double round =
        Arrays.stream(STEPS).filter(s -> s * unit >= rough).findFirst().orElse(10) * unit;
    double step =
        Arrays.stream(values).allMatch(v -> v == Math.rint(v)) ? Math.max(1, round) : round;
    return LongStream.rangeClosed(
            (long) Math.floor(low / step + 1e-9), (long) Math.ceil(high / step - 1e-9))
        .mapToDouble(i -> i * step)
        .toArray();
  }

  private static double[] ratios(double low, double high) {
    int first = (int) Math.floor(Math.log10(low));
    int last = (int) Math.ceil(Math.log10(high));
    int stride = (last - first) / 9 + 1;
    int perDecade = high > 500 * low ? 1 : 3;
    double[] all =
        IntStream.iterate(first, power -> power < last + stride, power -> power + stride)
            .boxed()
            .flatMapToDouble(
                power -> Arrays.stream(STEPS, 0, perDecade).map(s -> s * Math.pow(10, power)))
            .toArray();
    double from = Arrays.stream(all).filter(tick -> tick <= low).max().orElse(all[0]);
    double to = Arrays.stream(all).filter(tick -> tick >= high).min().orElse(high);
    return Arrays.stream(all).filter(tick -> tick >= from && tick <= to).toArray();
  }

  /** Where a value lies between the first tick, 0, and the last, 1. */
  double place(double value, double[] ticks) {
    double low = ticks[0];
    double high = ticks[ticks.length - 1];
    return logarithmic
        ? Math.log(value / low) / Math.log(high / low)
        : (value - low) / (high - low);
  }
}
