package gems.cli;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import gems.data.BadInputException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A {@code --config} file. Its keys are flag names. Those at the top level apply to every command
 * that has the flag; those in a block named after a command apply to that command, and win.
 */
final class ConfigFile {
  private static final int MAX_BYTES = 1 << 20;

  private ConfigFile() {}

  /**
   * Makes the file's values the defaults of a command's flags.
   *
   * @param known whether some command has this name, or a flag of this name
   */
  static void apply(String path, Command command, Predicate<String> known) {
    try {
      Config file = parse(path, command);
      Map<String, String> values = new HashMap<>();
      file.root()
          .forEach(
              (key, value) -> {
                if (command.spec.findOption("--" + key) != null
                    && value.valueType() != ConfigValueType.OBJECT) {
                  if (isMeantFor(command, key, text(value))) {
                    values.put("--" + key, text(value));
                  }
                } else if (!known.test(key)) {
                  throw unknown(key, value);
                }
              });
      if (file.hasPath(command.spec.name())) {
        file.getObject(command.spec.name())
            .forEach(
                (key, value) -> {
                  if (command.spec.findOption("--" + key) == null) {
                    throw unknown(key, value);
                  }
                  values.put("--" + key, text(value));
                });
      }
      command.spec.defaultValueProvider(
          argument ->
              argument instanceof OptionSpec option ? values.get(option.longestName()) : null);
    } catch (ConfigException e) {
      throw BadInputException.of("%s", String.valueOf(e.getMessage()));
    }
  }

  /**
   * Two flags are named format: what generate writes, and the data source that others read through.
   * At the top level the value tells which is meant.
   */
  private static boolean isMeantFor(Command command, String key, String value) {
    return !key.equals("format")
        || (command instanceof GenerateCommand)
            == GenerateCommand.FORMATS.contains(value.toLowerCase(Locale.ROOT));
  }

  private static Config parse(String path, Command command) {
    Path file = new Path(path);
    try (InputStream stream = file.getFileSystem(command.hadoop()).open(file)) {
      byte[] bytes = stream.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw BadInputException.of("%s: a config file may hold at most 1 MB.", path);
      }
      ConfigParseOptions options = ConfigParseOptions.defaults().setOriginDescription(path);
      return ConfigFactory.parseString(new String(bytes, StandardCharsets.UTF_8), options)
          .resolve();
    } catch (FileNotFoundException e) {
      throw BadInputException.of("%s: no such config file.", path);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String text(ConfigValue value) {
    return value.unwrapped() instanceof List<?> list
        ? list.stream().map(String::valueOf).collect(Collectors.joining(","))
        : String.valueOf(value.unwrapped());
  }

  private static BadInputException unknown(String key, ConfigValue value) {
    return BadInputException.of("%s: unknown setting '%s'.", value.origin().description(), key);
  }
}
