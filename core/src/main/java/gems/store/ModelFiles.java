package gems.store;

import static gems.store.SavedModels.FORMAT_VERSION;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.data.BadInputException;
import gems.data.NamedArrays;
import gems.model.Model;
import java.io.CharConversionException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Properties;

/**
 * The files of one saved model: {@code model.json} and the Parquet files that it lists with their
 * checksums. The checksum of {@code model.json} thus vouches for everything. No file holds a time
 * or a path, so equal models give equal bytes.
 */
final class ModelFiles {
  static final String METADATA = "model.json";

  private static final String FORMAT = "gems-model";

  /** Room for the ids of some ten million nodes. */
  private static final int MAX_METADATA_BYTES = 1 << 29;

  private static final ObjectMapper JSON = new ObjectMapper();

  private ModelFiles() {}

  /** Writes a model into an empty folder, and returns the checksum of its metadata. */
  static String write(Model model, StoreFolder folder) throws IOException {
    ObjectNode json = JSON.createObjectNode();
    json.put("format", FORMAT).put("formatVersion", FORMAT_VERSION);
    json.putObject("versions")
        .put("gems", version("/META-INF/maven/gems/gems-core/pom.properties", "unpackaged"))
        .put("spark", version("/spark-version-info.properties", "none"))
        .put("java", System.getProperty("java.version"));
    ModelLayout.describe(model, json);
    NamedArrays arrays = ModelLayout.arrays(model);
    ObjectNode files = json.putObject("files");
    for (NumberFile file : NumberFile.values()) {
      files.set(file.fileName(), writeNumbers(arrays, file, folder));
    }
    DefaultPrettyPrinter layout =
        new DefaultPrettyPrinter().withObjectIndenter(new DefaultIndenter("  ", "\n"));
    byte[] text = JSON.writer(layout).writeValueAsBytes(json);
    return writeSummed(folder, METADATA, stream -> stream.write(text));
  }

  private static ObjectNode writeNumbers(NamedArrays arrays, NumberFile file, StoreFolder folder)
      throws IOException {
    List<Object> held = new ArrayList<>();
    ArrayNode listed = JSON.createArrayNode();
    long offset = 0;
    for (var named : arrays.asMap().entrySet()) {
      if (file.holds(named.getValue())) {
        int length = Array.getLength(named.getValue());
        listed.addObject().put("name", named.getKey()).put("offset", offset).put("length", length);
        held.add(named.getValue());
        offset += length;
      }
    }
    String checksum = writeSummed(folder, file.fileName(), stream -> file.write(held, stream));
    return JSON.createObjectNode().put("sha256", checksum).set("arrays", listed);
  }

  /** Writes a file, and returns the checksum of what was sent to it, as sha256sum prints it. */
  private static String writeSummed(StoreFolder folder, String name, StoreFolder.Content content)
      throws IOException {
    MessageDigest digest = sha256();
    folder.write(name, stream -> content.writeTo(new DigestOutputStream(stream, digest)));
    return HexFormat.of().formatHex(digest.digest());
  }

  private static String checksum(StoreFolder.Content content) throws IOException {
    MessageDigest digest = sha256();
    content.writeTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
    return HexFormat.of().formatHex(digest.digest());
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Reads a model whose metadata should have this checksum. */
  static Model read(StoreFolder folder, String checksum) throws IOException {
    JsonNode json = readMetadata(folder, checksum);
    for (NumberFile file : NumberFile.values()) {
      String expected = json.path("files").path(file.fileName()).path("sha256").asText();
      try (InputStream stream = folder.open(file.fileName())) {
        if (!checksum(stream::transferTo).equals(expected)) {
          throw altered(folder, file.fileName());
        }
      } catch (FileNotFoundException e) {
        throw unopened(folder, file.fileName(), e);
      }
    }
    try {
      NamedArrays arrays = NamedArrays.EMPTY;
      for (NumberFile file : NumberFile.values()) {
        List<Object> held = new ArrayList<>();
        long room = folder.length(file.fileName()) / file.width();
        for (JsonNode listed : json.get("files").get(file.fileName()).required("arrays")) {
          int length = listed.required("length").asInt(-1);
          room -= length;
          if (length < 0 || room < 0) {
            throw new IllegalArgumentException(file.fileName() + " is shorter than its arrays");
          }
          Object array = file.newArray(length);
          held.add(array);
          arrays = arrays.with(listed.required("name").asText(), array);
        }
        file.read(folder, held);
      }
      return ModelLayout.model(json, arrays);
    } catch (RuntimeException e) {
      // The checksums hold, so another program wrote this.
      throw BadInputException.of("%s is not a valid model: %s", folder, StoreFolder.reason(e));
    }
  }

  /** Looks at the format before the checksum, which a later format may compute in another way. */
  private static JsonNode readMetadata(StoreFolder folder, String checksum) throws IOException {
    byte[] text;
    JsonNode json;
    try (InputStream stream = folder.open(METADATA)) {
      if (folder.length(METADATA) > MAX_METADATA_BYTES) {
        throw BadInputException.of("%s: metadata may hold at most 512 MB.", folder.child(METADATA));
      }
      text = stream.readAllBytes();
    } catch (FileNotFoundException e) {
      throw unopened(folder, METADATA, e);
    }
    try {
      json = JSON.readTree(text);
    } catch (JsonProcessingException | CharConversionException e) {
      throw altered(folder, METADATA);
    }
    int version = json.path("formatVersion").asInt();
    if (version > FORMAT_VERSION) {
      throw BadInputException.of(
          "%s has model format version %d, which is newer than this GEMS reads (up to %d). Upgrade GEMS.",
          folder.child(METADATA), version, FORMAT_VERSION);
    }
    if (!checksum(out -> out.write(text)).equals(checksum)) {
      throw altered(folder, METADATA);
    }
    if (version < 1 || !json.path("format").asText().equals(FORMAT)) {
      throw BadInputException.of("%s is not a GEMS model's metadata.", folder.child(METADATA));
    }
    return json;
  }

  private static BadInputException altered(StoreFolder folder, String name) {
    return BadInputException.of(
        "%s does not match its checksum: the file was truncated or altered.", folder.child(name));
  }

  private static BadInputException unopened(StoreFolder folder, String name, IOException cause)
      throws IOException {
    StoreFolder file = folder.child(name);
    return file.exists()
        ? BadInputException.of("%s cannot be read: %s", file, StoreFolder.reason(cause))
        : BadInputException.of("%s is missing: the model is incomplete.", file);
  }

  /** The version that a jar on the class path gives in one of its files. */
  private static String version(String resource, String otherwise) throws IOException {
    Properties build = new Properties();
    try (InputStream stream = Model.class.getResourceAsStream(resource)) {
      if (stream != null) {
        build.load(stream);
      }
    }
    return build.getProperty("version", otherwise);
  }
}
