package gems.compare;

import gems.settings.LearningMethod;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import java.util.Locale;
import java.util.stream.Stream;

/** A method in a {@link Comparison}. */
public enum Contender {
  DEFAULT("Default model"),
  DENOISE("Default, by denoise"),
  GEMS("GEMS (paper)"),
  GEMS_HD("GEMS-HD (paper)"),
  KSVD("K-SVD"),
  DGRDL("DGRDL"),
  POLYNOMIAL("Polynomial"),
  HAAR("Haar basis"),
  PCA("PCA"),
  WIENER("Wiener filter"),
  TIKHONOV("Graph Tikhonov");

  private final String title;

  Contender(String title) {
    this.title = title;
  }

  /** Its name in tables and charts. */
  public String title() {
    return title;
  }

  /** Its name in {@code --methods}. */
  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether it has the weights α and β. */
  boolean regularised() {
    return Stream.of(LearningMethod.values())
        .anyMatch(method -> method.isRegularised() && method.name().equals(name()));
  }

  /** The user's settings as they apply to this dictionary, with the T that all rivals share. */
  Settings settings(Settings given, int sparsity) {
    if (this == DEFAULT) {
      return given;
    }
    LearningMethod method = LearningMethod.valueOf(name());
    Settings own =
        given
            .with(LearningSettings.METHOD, method)
            .without(LearningSettings.BASIS)
            .without(LearningSettings.LOCAL)
            .without(LearningSettings.RANK)
            .without(LearningSettings.VARIATIONS)
            .with(LearningSettings.SPARSITY, sparsity)
            .with(TaskSettings.TUNE, false)
            .with(TaskSettings.CALIBRATE, false);
    if (!method.isDense()) {
      own = own.with(LearningSettings.BASIS, "haar").withDefault(LearningSettings.CENTER, false);
    }
    if (!regularised()) {
      own =
          own.without(LearningSettings.ALPHA)
              .without(LearningSettings.BETA)
              .without(LearningSettings.RELEARN_MANIFOLD);
    }
    if (!method.relearns()) {
      own = own.without(LearningSettings.RELEARN_GRAPH_EVERY);
    }
    if (regularised()) {
      own = own.without(LearningSettings.BATCH);
    }
    if (!method.startsFromSignals()) {
      own = own.without(LearningSettings.ATOMS).without(PaperSettings.UPDATE);
    }
    boolean nothingToJudge =
        (this == HAAR || own.has(LearningSettings.ITERATIONS))
            && own.get(LearningSettings.RELEARN_GRAPH_EVERY) == 0;
    return nothingToJudge ? own.with(LearningSettings.HOLDOUT, 0.0) : own;
  }
}
