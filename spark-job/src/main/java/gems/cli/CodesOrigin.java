package gems.cli;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.data.Log;
import gems.io.fs.Location;
import gems.io.input.CodeSource;
import gems.model.Model;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a table of codes has no place for, kept in a hidden file beside it: which model made the
 * codes, and what the signals' labels were called.
 *
 * @param labelName null if the signals had no labels
 * @param untouched whether the codes are still as long as {@code encode} wrote them
 */
record CodesOrigin(@Nullable String labelName, boolean untouched) {
  private static final ObjectMapper JSON = new ObjectMapper();

  static void write(Location codes, Model model, @Nullable String labelName) throws IOException {
    byte[] text =
        JSON.writeValueAsBytes(
            JSON.createObjectNode()
                .put("model", fingerprint(model))
                .put("labelColumn", labelName)
                .put("bytes", CodeSource.bytes(codes)));
    beside(codes).write(stream -> stream.write(text));
  }

  /** Refuses codes that are known to be another model's. */
  static CodesOrigin read(Location codes, Model model, Log log) throws IOException {
    Location file = beside(codes);
    if (!file.exists()) {
      log.say("%s is absent, so nothing shows whether this model made these codes.", file);
      return new CodesOrigin(CodeSource.SIGNAL, false);
    }
    JsonNode json;
    try (InputStream stream = file.open()) {
      json = JSON.readTree(stream);
    } catch (JsonProcessingException e) {
      json = JSON.missingNode();
    }
    if (!json.path("model").isTextual()) {
      throw file.refuse("is damaged. Delete it to decode without checking the model.");
    }
    if (!json.path("model").asText().equals(fingerprint(model))) {
      throw codes.refuse(
          "was encoded with another model. Give that one as --model, or delete %s if the codes were replaced since.",
          file);
    }
    boolean untouched = json.path("bytes").asLong() == CodeSource.bytes(codes);
    if (!untouched) {
      log.say("%s has changed since encode wrote it.", codes);
    }
    return new CodesOrigin(
        json.path("labelColumn").asText(untouched ? null : CodeSource.SIGNAL), untouched);
  }

  private static Location beside(Location codes) {
    return codes
        .at(Objects.requireNonNullElse(codes.path().getParent(), codes.path()))
        .child("." + codes.path().getName() + ".json");
  }

  /** Of numbers that every format stores as they are, by hashes that Java specifies. */
  private static String fingerprint(Model model) {
    return Integer.toHexString(
        Arrays.deepHashCode(
            new Object[] {
              model.nodes().ids(),
              model.scaling().mean(),
              model.scaling().scale(),
              model.graph().neighbours(),
              model.graph().weights(),
              model.atoms().values()
            }));
  }
}
