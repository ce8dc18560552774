package gems.cli;

import gems.data.Spelling;
import gems.settings.Setting;
import gems.settings.Settings;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Derives command-line flags from declared settings. */
final class SettingFlags {
  private SettingFlags() {}

  /** Adds a flag for each setting. */
  static void declare(CommandSpec command, List<Setting<?>> settings) {
    int order = Help.SETTINGS;
    for (Setting<?> setting : settings) {
      String help =
          setting.help(Spelling.FLAGS)
              + (setting.fallback() == null ? "" : " Default: " + setting.fallback() + ".");
      OptionSpec.Builder option =
          OptionSpec.builder("--" + setting.name())
              .order(order++)
              .description(help.replace("%", "%%"));
      if (setting.type() == Boolean.class) {
        option.type(Boolean.class).negatable(true).fallbackValue("true");
      } else {
        option.type(String.class).paramLabel(label(setting));
      }
      command.addOption(option.build());
    }
  }

  /** The values that were given, checked. */
  static Settings read(CommandSpec command, List<Setting<?>> settings) {
    Settings given = Settings.NONE;
    for (Setting<?> setting : settings) {
      Object value = command.findOption("--" + setting.name()).getValue();
      if (value != null) {
        given = given.withText(setting, value.toString());
      }
    }
    return given;
  }

  private static String label(Setting<?> setting) {
    if (!Number.class.isAssignableFrom(setting.type())) {
      return setting.choices().isEmpty() ? "TEXT" : String.join("|", setting.choices());
    }
    return setting.type() == Double.class ? "X" : "N";
  }
}
