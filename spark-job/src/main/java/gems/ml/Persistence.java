package gems.ml;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.data.BadInputException;
import gems.data.Credentials;
import gems.io.fs.Location;
import gems.io.store.ModelStore;
import gems.model.Model;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.jspecify.annotations.Nullable;

/**
 * Saves and loads the stages. Params go to {@code metadata/part-00000} as Spark's one line of JSON,
 * which is how a pipeline finds a stage's class. It is written here because Spark's helpers for it
 * differ between 3.5 and 4. A model's folder is otherwise that of {@link ModelStore}.
 */
final class Persistence {
  private static final String METADATA = "metadata";
  private static final ObjectMapper JSON = new ObjectMapper();

  private Persistence() {}

  /** Writes a stage's Params, and its model if it has one. */
  static MLWriter writer(Params stage, @Nullable Model model) {
    return new MLWriter() {
      /** Spark's own would delete the old folder before the new one is written. */
      @Override
      public void save(String path) {
        saveImpl(path);
      }

      @Override
      public void saveImpl(String path) {
        Configuration hadoop = sc().hadoopConfiguration();
        try {
          byte[] line = describe(stage, sc().version());
          checkTarget(Location.of(path, hadoop), model != null, shouldOverwrite());
          if (model != null) {
            ModelStore.save(model, path, shouldOverwrite(), hadoop);
          }
          metadata(path, hadoop).write(stream -> stream.write(line));
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  /** Reads a stage that has only Params. */
  static <S extends Params> MLReader<S> reader(Class<S> type, Function<String, S> withUid) {
    return new MLReader<>() {
      @Override
      public S load(String path) {
        return restore(metadata(path, sc().hadoopConfiguration()), type, withUid);
      }
    };
  }

  /** Reads a model. One from the command line or from another stage gets the default Params. */
  static <S extends Params> MLReader<S> modelReader(
      Class<S> type, BiFunction<String, Model, S> withModel) {
    return new MLReader<>() {
      @Override
      public S load(String path) {
        Configuration hadoop = sc().hadoopConfiguration();
        Model model = DeclaredParams.SPELLING.call(() -> ModelStore.load(path, hadoop));
        Location file = metadata(path, hadoop);
        try {
          return file.exists() && !isOfAnotherStage(parse(file), type)
              ? restore(file, type, uid -> withModel.apply(uid, model))
              : withModel.apply(Identifiable.randomUID("gems"), model);
        } catch (IOException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  private static boolean isOfAnotherStage(JsonNode json, Class<?> type) {
    String saved = json.path("class").asText();
    return saved.matches("gems\\.ml\\.\\w+Model") && !saved.equals(type.getName());
  }

  private static Location metadata(String path, Configuration hadoop) {
    return Location.of(path, hadoop).child(METADATA).child("part-00000");
  }

  /** {@link ModelStore} itself refuses a folder that holds more than a model. */
  private static void checkTarget(Location folder, boolean isModel, boolean overwrite)
      throws IOException {
    if (!folder.exists()) {
      return;
    }
    List<String> names =
        Arrays.stream(folder.fileSystem().listStatus(folder.path()))
            .map(entry -> entry.getPath().getName())
            .toList();
    if (!overwrite && !names.isEmpty()) {
      throw BadInputException.of(
          "%s already exists. Use write().overwrite().save(path) to replace it.", folder);
    }
    if (!isModel && !names.stream().allMatch(METADATA::equals)) {
      throw BadInputException.of(
          "%s holds more than a stage's Params, so it is never overwritten. Choose a new folder.",
          folder);
    }
  }

  private static byte[] describe(Params stage, String sparkVersion) throws IOException {
    ObjectNode json =
        JSON.createObjectNode()
            .put("class", stage.getClass().getName())
            .put("timestamp", System.currentTimeMillis())
            .put("sparkVersion", sparkVersion)
            .put("uid", stage.uid());
    ObjectNode given = json.putObject("paramMap");
    json.putObject("defaultParamMap");
    for (Param<?> declared : stage.params()) {
      Param<Object> param = stage.getParam(declared.name());
      if (stage.isSet(param)) {
        Object value = stage.getOrDefault(param);
        given.set(
            param.name(),
            JSON.readTree(
                param.jsonEncode(value instanceof String text ? Credentials.hide(text) : value)));
      }
    }
    return (json + "\n").getBytes(StandardCharsets.UTF_8);
  }

  private static JsonNode parse(Location file) {
    try (InputStream stream = file.open()) {
      return JSON.readTree(stream);
    } catch (JsonProcessingException e) {
      throw BadInputException.of("%s is damaged: it is not JSON.", file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static <S extends Params> S restore(
      Location file, Class<S> type, Function<String, S> withUid) {
    JsonNode json = parse(file);
    if (!json.path("class").asText().equals(type.getName()) || !json.path("uid").isTextual()) {
      throw BadInputException.of(
          "%s describes '%s', not a %s.", file, json.path("class").asText(), type.getName());
    }
    S stage = withUid.apply(json.path("uid").asText());
    json.path("paramMap")
        .fieldNames()
        .forEachRemaining(
            name -> {
              if (!stage.hasParam(name)) {
                throw BadInputException.of(
                    "%s sets the Param '%s', which this version of GEMS lacks.", file, name);
              }
              Param<Object> param = stage.getParam(name);
              stage.set(param, param.jsonDecode(json.path("paramMap").path(name).toString()));
            });
    return stage;
  }
}
