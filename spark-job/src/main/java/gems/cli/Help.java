package gems.cli;

import gems.settings.GraphSettings;
import gems.settings.LearningSettings;
import gems.settings.PaperSettings;
import gems.settings.Setting;
import gems.settings.TaskSettings;
import gems.settings.TimeSettings;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A command's help: its everyday flags on one screen, or all of them in groups. A setting says
 * whether it is for every day, and an annotated option says so, and names its group, by its {@code
 * order}.
 */
final class Help {
  /** From this order on, a command's own options are left out of the short help. */
  static final int RARE = 50;

  static final int SETTINGS = 100;
  static final int READING = 800;
  static final int COMMON = 900;

  private static final int WIDTH = 80;
  private static final int INDENT = 24;
  private static final String OWN = "Flags";
  private static final Map<String, List<Setting<?>>> GROUPS =
      Map.of(
          "Learning", LearningSettings.ALL,
          "Tuning, and the parts for the tasks", TaskSettings.ALL,
          "Time", TimeSettings.ALL,
          "Building the graph", GraphSettings.ALL,
          "The regularisers and the rivals", PaperSettings.ALL);

  private Help() {}

  static String of(Command command, boolean all) {
    StringBuilder text = new StringBuilder("Usage: gems " + command.spec.name() + " FLAGS\n");
    text.append(wrapped(String.join("\n", command.spec.usageMessage().description()), 0));
    Map<String, String> sections = new LinkedHashMap<>(Map.of(OWN, ""));
    command.spec.options().stream()
        .filter(option -> all || isEveryday(command, option))
        .sorted(Comparator.comparingInt(OptionSpec::order))
        .forEach(
            option ->
                sections.merge(all ? group(command, option) : OWN, row(option), String::concat));
    sections.forEach((title, rows) -> text.append(all ? "\n" + title + ":\n" : "\n").append(rows));
    String footer = String.join("\n", command.spec.usageMessage().footer()).replace("%n", "\n");
    footer
        .lines()
        .forEach(line -> text.append(line.startsWith(" ") ? example(line) : wrapped(line, 0)));
    return text.toString();
  }

  private static Optional<Setting<?>> setting(Command command, OptionSpec option) {
    return command.declaredSettings().stream()
        .filter(setting -> option.longestName().equals("--" + setting.name()))
        .findFirst();
  }

  private static boolean isEveryday(Command command, OptionSpec option) {
    return setting(command, option)
        .map(Setting::isEveryday)
        .orElse(option.order() < RARE || option.order() >= COMMON);
  }

  private static String group(Command command, OptionSpec option) {
    if (option.order() >= READING) {
      return option.order() >= COMMON ? "Every command" : "Reading files";
    }
    return GROUPS.entrySet().stream()
        .filter(group -> command.declaredSettings().containsAll(group.getValue()))
        .filter(group -> setting(command, option).filter(group.getValue()::contains).isPresent())
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(OWN);
  }

  private static String row(OptionSpec option) {
    String names = String.join(", ", option.names());
    String flag =
        (option.negatable() ? names.replace("--", "--[no-]") : names)
            + (option.typeInfo().isBoolean() ? "" : " " + option.paramLabel());
    String help =
        wrapped(
            String.join(" ", option.description()) + (option.required() ? " Required." : ""),
            INDENT);
    return "  "
        + flag
        + (flag.length() + 4 > INDENT ? "\n" + help : help.substring(flag.length() + 2));
  }

  /** Lines of whole words, each after an indent. */
  static String wrapped(String text, int indent) {
    return text.replaceAll("(.{1," + (WIDTH - indent) + "})(?: |\n|$)", "$1\n")
        .lines()
        .map(line -> " ".repeat(indent) + line)
        .collect(Collectors.joining("\n", "", "\n"));
  }

  /** Breaks a long command before a flag, so that it can still be pasted into a shell. */
  private static String example(String line) {
    return line.replaceFirst(
            "^(?=.{" + (WIDTH + 1) + "})(.{1," + (WIDTH - 2) + "}) --", "$1 \\\\\n    --")
        + "\n";
  }
}
