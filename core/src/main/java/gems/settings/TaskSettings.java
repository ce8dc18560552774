package gems.settings;

import java.util.List;

/** The settings of tuning, and of the parts that serve denoising, filling and scoring. */
public final class TaskSettings {
  public static final Setting<Boolean> TUNE =
      Setting.flag("tune", false, "Choose the settings that were not given, on held-out signals.")
          .everyday();
  public static final Setting<Integer> TUNE_TRIALS =
      Setting.integer("tune-trials", 24, 1, "The most trial runs that {tune} may make.");
  public static final Setting<Double> SIZE_PRICE =
      Setting.number(
          "size-price",
          0.01,
          0,
          1,
          "The share of the error that doubling the dictionary or the codes must save, for {tune} to accept it.");
  public static final Setting<Boolean> CALIBRATE =
      Setting.flag(
          "calibrate",
          true,
          "Fit the parts that denoise, inpaint and score use beside the dictionary.");
  public static final Setting<Integer> GAUSSIAN_RANK =
      Setting.integer(
          "gaussian-rank",
          128,
          0,
          "The most factors in the Gaussian part. Held-out signals decide how many are kept.");
  public static final Setting<Integer> EXEMPLARS =
      Setting.integer(
          "exemplars",
          2048,
          0,
          "The most training signals that the model keeps, compressed, for local estimates; 0 keeps none.");

  /** In the order of the help text. */
  public static final List<Setting<?>> ALL =
      List.of(TUNE, TUNE_TRIALS, SIZE_PRICE, CALIBRATE, GAUSSIAN_RANK, EXEMPLARS);

  private TaskSettings() {}
}
