package gems.train;

import static gems.settings.LearningSettings.ALPHA;
import static gems.settings.LearningSettings.ATOMS;
import static gems.settings.LearningSettings.ATOM_SPARSITY;
import static gems.settings.LearningSettings.BASIS;
import static gems.settings.LearningSettings.BETA;
import static gems.settings.LearningSettings.RANK;
import static gems.settings.LearningSettings.SPARSITY;
import static gems.settings.LearningSettings.TREE;

import gems.data.Message;
import gems.settings.LearningMethod;
import gems.settings.Setting;
import gems.settings.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * One setting that tuning may change.
 *
 * @param values those to try, in order, with the default among them
 */
record TuningAxis(Setting<?> setting, List<String> values) {
  private static final double[] ALPHAS = {0, 0.003, 0.03, 0.3, 3};
  private static final double[] BETAS = {0, 0.01, 0.1, 1};
  private static final int MOST_RANK = 64;

  /** The settings that were not given and that the method has, the most promising first. */
  static List<TuningAxis> open(Settings given, Settings resolved, DataShape whole) {
    int size = whole.size();
    long count = whole.count();
    LearningMethod method = resolved.method();
    List<TuningAxis> axes = new ArrayList<>();
    if (whole.hasMap() && method.usesGraph()) {
      axes.add(new TuningAxis(TREE, List.of("map", "data")));
    }
    if (!method.isDense() && resolved.is(BASIS, "learned")) {
      axes.add(doublings(RANK, resolved, 4, Math.min(MOST_RANK, Math.min(size, count) / 2)));
    }
    if (method.hasSparseAtoms()) {
      axes.add(doublings(ATOM_SPARSITY, resolved, 3, size));
    }
    axes.add(doublings(SPARSITY, resolved, 2, size / 2));
    if (method.startsFromSignals()) {
      axes.add(
          doublings(
              ATOMS,
              resolved,
              3,
              resolved.isLocal() ? 4L * size : Defaults.mostAtoms(resolved, size, count)));
    }
    if (method.isRegularised()) {
      axes.add(weights(ALPHA, resolved, ALPHAS));
      axes.add(weights(BETA, resolved, BETAS));
    }
    return axes.stream().filter(axis -> !given.has(axis.setting)).toList();
  }

  /** The default, halved and doubled up to {@code steps} times, and cut to a limit. */
  private static TuningAxis doublings(
      Setting<Integer> setting, Settings resolved, int steps, long most) {
    long start = resolved.get(setting);
    return new TuningAxis(
        setting,
        IntStream.rangeClosed(-steps, steps)
            .mapToLong(
                step ->
                    Math.max(
                        1,
                        Math.min(
                            Math.max(start, most), Math.round(Math.scalb((double) start, step)))))
            .distinct()
            .mapToObj(Long::toString)
            .toList());
  }

  private static TuningAxis weights(Setting<Double> setting, Settings resolved, double[] ladder) {
    return new TuningAxis(
        setting,
        DoubleStream.concat(Arrays.stream(ladder), DoubleStream.of(resolved.get(setting)))
            .sorted()
            .distinct()
            .mapToObj(Double::toString)
            .toList());
  }

  /** This setting with its value. */
  Message describe(Settings settings) {
    return Message.of("{%s} %s", setting.name(), settings.get(setting));
  }

  /** The settings one step to each side; from an end, one and two steps inwards. */
  List<Settings> around(Settings settings) {
    int at = values.indexOf(String.valueOf(settings.get(setting)));
    IntStream steps = at == 0 ? IntStream.of(1, 2) : IntStream.of(at + 1, at - 1);
    return steps
        .filter(step -> step < values.size())
        .mapToObj(step -> settings.withText(setting, values.get(step)))
        .toList();
  }
}
