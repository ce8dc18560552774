package gems.compare;

import gems.settings.Setting;
import gems.settings.Settings;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** The settings that a {@link Comparison} takes beside those of training. */
public final class CompareSettings {
  private static final List<String> WORDS =
      Stream.of(Contender.values()).map(Contender::word).toList();

  public static final Setting<String> METHODS =
      Setting.choice(
              "methods",
              null,
              List.of(),
              "Methods to compare, with commas: " + String.join(", ", WORDS) + ". Default: all.")
          .everyday();
  public static final Setting<String> SPARSITIES =
      Setting.choice(
          "sparsities",
          null,
          List.of(),
          "Atoms per test signal, with commas. Default: from 1 to twice {sparsity}.");
  public static final Setting<String> NOISE =
      Setting.choice(
          "noise",
          "0.1,0.25,0.5,0.75,1",
          List.of(),
          "Noise levels, with commas, as shares of the training signals' standard deviation.");
  public static final Setting<Double> TEST_SHARE =
      Setting.number(
          "test-share",
          0.2,
          0.001,
          0.99,
          "Share of the signals to test on: the last rows where {split} goes by time, or else evenly spaced ones.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL = List.of(METHODS, SPARSITIES, NOISE, TEST_SHARE);

  private CompareSettings() {}

  /** Refuses a list that cannot be read. Cheap: call it before any work. */
  public static void check(Settings settings) {
    contenders(settings);
    sparsities(settings, 1);
    noiseLevels(settings);
  }

  static List<Contender> contenders(Settings settings) {
    if (!settings.has(METHODS)) {
      return List.of(Contender.values());
    }
    Set<String> words =
        items(settings, METHODS, Setting.choice(METHODS.name(), null, WORDS, ""))
            .collect(Collectors.toSet());
    return Stream.of(Contender.values()).filter(each -> words.contains(each.word())).toList();
  }

  static int[] sparsities(Settings settings, int trained) {
    return settings.has(SPARSITIES)
        ? items(settings, SPARSITIES, Setting.integer(SPARSITIES.name(), null, 1, ""))
            .mapToInt(i -> i)
            .sorted()
            .distinct()
            .toArray()
        : around(trained);
  }

  /** A few sparsities from 1 to twice the one that a model was trained for, that one included. */
  public static int[] around(int trained) {
    return DoubleStream.of(0, 0.25, 0.45, 0.7, 1, 1.5, 2)
        .mapToInt(share -> (int) Math.max(1, Math.round(share * trained)))
        .distinct()
        .toArray();
  }

  static double[] noiseLevels(Settings settings) {
    return items(settings, NOISE, Setting.number(NOISE.name(), null, 0, 1000, ""))
        .mapToDouble(x -> x)
        .sorted()
        .distinct()
        .toArray();
  }

  private static <T> Stream<T> items(Settings settings, Setting<String> list, Setting<T> item) {
    return Stream.of(settings.get(list).split(",", -1)).map(item::parse);
  }
}
