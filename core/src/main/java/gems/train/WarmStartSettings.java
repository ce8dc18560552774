package gems.train;

import gems.data.BadInputException;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Setting;
import gems.settings.Settings;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The settings that a warm start takes from the earlier model. */
final class WarmStartSettings {
  /** Atoms mean the same under two runs' settings if these agree. */
  private static final List<Setting<?>> OF_ATOMS =
      List.of(
          LearningSettings.METHOD,
          LearningSettings.ATOMS,
          LearningSettings.ATOM_SPARSITY,
          LearningSettings.BASIS,
          LearningSettings.RANK,
          LearningSettings.CENTER);

  private static final List<Setting<?>> OF_CODES =
      List.of(LearningSettings.SPARSITY, LearningSettings.PURSUIT);

  private WarmStartSettings() {}

  /** The asked settings, with the earlier model's where they are silent. */
  static Settings settings(Settings asked, Model model, int size) {
    Settings earlier = model.settings();
    int atoms = model.atoms().columns();
    if (asked.getOr(LearningSettings.ATOMS, atoms) != atoms) {
      throw BadInputException.of(
          "{atoms} %d differs from the %d atoms of the initial model.",
          asked.get(LearningSettings.ATOMS), atoms);
    }
    boolean sameMethod =
        earlier.method().isDense()
            == asked.getOr(LearningSettings.METHOD, earlier.method()).isDense();
    Settings settings = asked;
    for (Setting<?> setting : Stream.concat(OF_ATOMS.stream(), OF_CODES.stream()).toList()) {
      if (!asked.has(setting)
          && earlier.has(setting)
          && (sameMethod || setting != LearningSettings.ATOM_SPARSITY)) {
        settings = settings.withText(setting, String.valueOf(earlier.get(setting)));
      }
    }
    if (!asked.has(LearningSettings.ATOM_SPARSITY)
        && settings.getOr(LearningSettings.ATOM_SPARSITY, 1) > size) {
      settings = settings.with(LearningSettings.ATOM_SPARSITY, size);
    }
    return settings;
  }

  /** Whether the earlier basis and atoms can serve as they are, on the same nodes. */
  static boolean keepsAtoms(Settings settings, Model earlier) {
    return OF_ATOMS.stream()
        .allMatch(
            setting ->
                Objects.equals(
                    settings.values().get(setting.name()),
                    earlier.settings().values().get(setting.name())));
  }
}
