package gems.ml;

import gems.data.BadInputException;
import gems.data.Spelling;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.train.Training;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;
import org.jspecify.annotations.Nullable;
import scala.Function1;

/**
 * Derives Spark's Params from declared settings: {@code --atom-sparsity} becomes {@code
 * atomSparsity}, with the same type, default, check and help.
 */
final class DeclaredParams {
  static final String FEATURES = "featuresCol";
  static final String CODES = "codesCol";
  static final String RECONSTRUCTION = "reconstructionCol";
  static final String SCORE = "scoreCol";
  static final String OUTPUT = "outputCol";
  static final String ERRORS = "errorsCol";
  static final String NODE_IDS = "nodeIds";
  static final String EDGES = "edges";
  static final String COORDINATES = "coordinates";

  private static final Pattern DASHED = Pattern.compile("-(\\w)");

  /** The names of the Params, for messages and help. */
  static final Spelling SPELLING =
      Spelling.inCode(
          Map.of(
              "nodes",
              "coordinates or nodesPath",
              "edges",
              "edges or edgesPath",
              "missing",
              "NaN in place of",
              "label-column",
              "timeCol",
              "overwrite",
              "write().overwrite()",
              "memory",
              "spark.driver.memory",
              "master",
              "spark.master"),
          DeclaredParams::camelCase);

  private static final Setting<String> FEATURES_COL =
      text(
          "features-col",
          "features",
          "Input column: a vector for each signal, with NaN for a missing cell.");
  private static final Setting<String> RECONSTRUCTION_COL =
      text("reconstruction-col", "reconstruction", "Column of the approximations; empty for none.");

  static final Setting<Double> MAX_ERROR =
      Setting.number(
          "max-error",
          0.0,
          0,
          Double.MAX_VALUE,
          "Stop coding a signal once its RMSE is at most this; 0 is no target.");
  static final Setting<Boolean> GEOGRAPHIC =
      Setting.flag(
          "geographic",
          false,
          "Whether coordinates are latitude and longitude in degrees, not x and y.");
  static final Setting<String> NODES_PATH =
      text("nodes-path", null, "A file of node ids and coordinates, as for the command line.");
  static final Setting<String> EDGES_PATH =
      text("edges-path", null, "A file of edges between node ids, as for the command line.");
  static final Setting<String> INIT_MODEL =
      text(
          "init-model",
          null,
          "The folder of a model to start from. Nodes may have been added or removed.");
  static final Setting<String> CHECKPOINT =
      text(
          "checkpoint",
          null,
          "A folder for checkpoints. A fit that finds its own there resumes from it.");
  static final Setting<String> TIME_COL =
      text("time-col", "", "Column of the rows' times, as dates or timestamps; empty for none.");
  static final Setting<String> METRIC =
      Setting.choice(
          "metric-name",
          "rmse",
          List.of("rmse", "relative"),
          "The RMSE, or the error's length as a share of the signals' length.");

  static final Setting<Boolean> SHOW_PROGRESS =
      Setting.flag(
          "show-progress", true, "Print each step of a fit, where Spark's log level hides it.");
  static final Setting<String> BOUNDS =
      text(
          "bounds",
          ",",
          "Limits for estimates, as LOW,HIGH; either may be empty. Default: not below 0, if the data never are.");
  static final Setting<Double> NOISE_SIGMA =
      Setting.number(
          "noise-sigma",
          null,
          0,
          Double.MAX_VALUE,
          "The noise's standard deviation. Default: estimated from all the rows of a batch.");

  /** What says whether the rows are a sequence. */
  static final List<Setting<?>> SEQUENCE = List.of(TIME_COL, TimeSettings.TIME);

  private static final List<Setting<?>> LEARNING =
      join(
          List.of(
              GEOGRAPHIC, NODES_PATH, EDGES_PATH, INIT_MODEL, CHECKPOINT, TIME_COL, SHOW_PROGRESS),
          Training.SETTINGS);

  /** The outputs of {@link Gems} and its model. */
  static final List<Setting<?>> CODING =
      List.of(
          FEATURES_COL,
          text("codes-col", "codes", "Column of the sparse codes; empty for none."),
          RECONSTRUCTION_COL,
          text("score-col", "score", "Column of the anomaly scores; empty for none."),
          MAX_ERROR);

  /** A model's own, and never taken over from its estimator. */
  static final List<Setting<?>> OF_USE =
      join(
          SEQUENCE,
          List.of(
              Setting.integer(
                  LearningSettings.SPARSITY.name(),
                  null,
                  1,
                  "Atoms per signal. Default: the number that the model was trained for.")));

  static final List<Setting<?>> MODEL = join(CODING, OF_USE);
  static final List<Setting<?>> INPAINTER = repairing("filled");
  static final List<Setting<?>> DENOISER = join(repairing("denoised"), List.of(NOISE_SIGMA));
  static final List<Setting<?>> EVALUATOR = List.of(FEATURES_COL, RECONSTRUCTION_COL, METRIC);

  private static final List<Setting<?>> ALL =
      join(join(LEARNING, CODING), join(DENOISER, EVALUATOR));

  private DeclaredParams() {}

  /** The Params of these settings and the others, sorted by name as Spark expects. */
  static Param<?>[] of(String uid, List<Setting<?>> settings, Param<?>... others) {
    return Stream.concat(settings.stream().map(setting -> param(uid, setting)), Stream.of(others))
        .sorted(Comparator.comparing(Param::name))
        .toArray(Param<?>[]::new);
  }

  /** The Params of an estimator: these, and all those of learning. */
  static Param<?>[] ofEstimator(Params stage, List<Setting<?>> own) {
    return of(
        stage.uid(),
        withLearning(own),
        nodeIds(stage),
        new DoubleArrayArrayParam(
            stage,
            EDGES,
            "Rows of source, target and perhaps weight. Nodes are positions in the vectors."),
        new DoubleArrayArrayParam(
            stage, COORDINATES, "A row of two numbers for each entry of the vectors."));
  }

  static List<Setting<?>> withLearning(List<Setting<?>> own) {
    return join(own, LEARNING);
  }

  /** Gives a stage the values that were set on another, for the Params that both have but some. */
  static void copy(Params from, Params to, List<Setting<?>> except) {
    for (Param<?> param : to.params()) {
      String name = param.name();
      Object value = from.hasParam(name) ? given(from, name) : null;
      if (value != null && except.stream().noneMatch(setting -> nameOf(setting).equals(name))) {
        to.set(name, value);
      }
    }
  }

  static Param<?> nodeIds(Params stage) {
    return new StringArrayParam(
        stage,
        NODE_IDS,
        "The node of each entry of the vectors. Default: the column's attribute names, or else positions.");
  }

  /** Gives a new stage the settings' defaults. */
  static void setDefaults(Params stage, List<Setting<?>> settings) {
    for (Setting<?> setting : settings) {
      if (setting.fallback() != null) {
        stage.setDefault(stage.getParam(nameOf(setting)), plain(setting.fallback()));
      }
    }
  }

  /** The values that were set. Defaults stay out, so that tuning and a warm start may choose. */
  static Settings read(Params stage, List<Setting<?>> settings) {
    Settings given = Settings.NONE;
    for (Setting<?> setting : settings) {
      Object value = given(stage, nameOf(setting));
      if (value != null) {
        given = given.withText(setting, value.toString());
      }
    }
    return given;
  }

  /** A setting's value or default. */
  static <T> T value(Params stage, Setting<T> setting) {
    return read(stage, List.of(setting)).get(setting);
  }

  /** The value that was set, if any. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <T> @Nullable T given(Params stage, String name) {
    Param<Object> param = stage.getParam(name);
    return stage.isSet(param) ? (T) stage.getOrDefault(param) : null;
  }

  /** The value or default of a column's Param. */
  static String column(Params stage, String name) {
    return stage.getOrDefault(stage.getParam(name)).toString();
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <P extends Param<?>> P find(Params stage, String name) {
    return (P) stage.getParam(name);
  }

  /** Sets a Param, converting the value to a setting's type. */
  static void set(Params stage, String name, Object value) {
    if (!stage.hasParam(name)) {
      throw BadInputException.of(
          "%s has no Param '%s'. explainParams() lists them.",
          stage.getClass().getSimpleName(), name);
    }
    Param<Object> param = stage.getParam(name);
    stage.set(param, param.isValid() instanceof Check check ? check.parse(value) : value);
  }

  static String nameOf(Setting<?> setting) {
    return camelCase(setting.name());
  }

  static String camelCase(String name) {
    return DASHED.matcher(name).replaceAll(dash -> dash.group(1).toUpperCase(Locale.ROOT));
  }

  /** A Param holds a choice as its word. */
  private static Object plain(Object value) {
    return value instanceof Enum ? value.toString() : value;
  }

  private static Param<?> param(String uid, Setting<?> setting) {
    String name = nameOf(setting);
    String help =
        setting.help(SPELLING)
            + (setting.choices().isEmpty()
                ? ""
                : " One of " + String.join(", ", setting.choices()) + ".");
    Check check = new Check(setting.name());
    if (setting.type() == Integer.class) {
      return new IntParam(uid, name, help, check);
    }
    if (setting.type() == Long.class) {
      return new LongParam(uid, name, help, check);
    }
    if (setting.type() == Double.class) {
      return new DoubleParam(uid, name, help, check);
    }
    return setting.type() == Boolean.class
        ? new BooleanParam(uid, name, help)
        : new Param<>(uid, name, help, check);
  }

  private static Setting<String> text(String name, @Nullable String fallback, String help) {
    return Setting.choice(name, fallback, List.of(), help);
  }

  private static List<Setting<?>> join(List<Setting<?>> first, List<Setting<?>> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().toList();
  }

  private static List<Setting<?>> repairing(String output) {
    return join(
        SEQUENCE,
        List.of(
            FEATURES_COL,
            text("output-col", output, "Column of the repaired signals."),
            text("errors-col", "", "Column of each cell's standard error; empty for none."),
            BOUNDS));
  }

  /** A setting's check. It throws, since Spark's message for a refused value gives no cause. */
  private record Check(String flag) implements Function1<Object, Object>, Serializable {
    @Override
    public Object apply(Object value) {
      parse(value);
      return true;
    }

    Object parse(Object value) {
      Setting<?> setting =
          ALL.stream().filter(each -> each.name().equals(flag)).findFirst().orElseThrow();
      return plain(SPELLING.call(() -> setting.parse(String.valueOf(value))));
    }
  }
}
