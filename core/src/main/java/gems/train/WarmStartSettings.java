package gems.train;

import gems.data.BadInputException;
import gems.model.Model;
import gems.settings.GraphSettings;
import gems.settings.LearningMethod;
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

  /** These have other defaults for local atoms than for global ones. */
  private static final List<Setting<?>> OF_SIZE =
      List.of(
          LearningSettings.ATOMS,
          LearningSettings.SPARSITY,
          LearningSettings.ATOM_SPARSITY,
          LearningSettings.BASIS,
          LearningSettings.RANK);

  private WarmStartSettings() {}

  /** The asked settings, with the earlier model's where they are silent. */
  static Settings settings(Settings asked, Model model, int size) {
    Settings earlier = model.settings();
    int atoms = model.atoms().columns();
    boolean local =
        asked.getOr(LearningSettings.LOCAL, earlier.isLocal() && Defaults.allowsLocal(asked, size));
    boolean resized = local && earlier.isLocal() && size != model.nodes().size();
    if (!resized
        && local == earlier.isLocal()
        && asked.getOr(LearningSettings.ATOMS, atoms) != atoms) {
      throw BadInputException.of(
          "{atoms} %d differs from the %d atoms of the initial model.",
          asked.get(LearningSettings.ATOMS), atoms);
    }
    List<Setting<?>> dictated =
        local != earlier.isLocal()
            ? OF_SIZE
            : dictated(earlier.method(), asked.getOr(LearningSettings.METHOD, earlier.method()));
    Settings settings = local ? asked.with(LearningSettings.LOCAL, true) : asked;
    for (Setting<?> setting : Stream.concat(OF_ATOMS.stream(), OF_CODES.stream()).toList()) {
      if (!asked.has(setting) && earlier.has(setting) && !dictated.contains(setting)) {
        settings = settings.withText(setting, String.valueOf(earlier.get(setting)));
      }
    }
    if (resized && !asked.has(LearningSettings.ATOMS)) {
      // Local atoms are shared out by region, so their number follows that of the nodes.
      int scaled = (int) Math.round((double) atoms * size / model.nodes().size());
      settings =
          settings.with(
              LearningSettings.ATOMS, Math.max(scaled, settings.get(LearningSettings.SPARSITY)));
    }
    if (!asked.has(LearningSettings.ATOM_SPARSITY)
        && settings.getOr(LearningSettings.ATOM_SPARSITY, 1) > size) {
      settings = settings.with(LearningSettings.ATOM_SPARSITY, size);
    }
    return settings;
  }

  /**
   * The asked settings, and those that a checkpoint in format 1 also inherited: all that a bare
   * basis dictates, on a change to or from one.
   */
  static Settings ofFormat1(Settings asked, Model model) {
    Settings earlier = model.settings();
    LearningMethod method = asked.getOr(LearningSettings.METHOD, earlier.method());
    Settings settings = asked;
    if (!earlier.isLocal() && earlier.method().isDense() == method.isDense()) {
      for (Setting<?> setting : dictated(earlier.method(), method)) {
        if (!asked.has(setting) && earlier.has(setting)) {
          settings = settings.withText(setting, String.valueOf(earlier.get(setting)));
        }
      }
    }
    return settings;
  }

  /**
   * The settings that one of two methods dictates and the other does not: dense atoms have P = N,
   * and a bare basis has P = 1 and a default of its own. K always stays, as the atoms do.
   */
  private static List<Setting<?>> dictated(LearningMethod first, LearningMethod second) {
    if (first.isDense() != second.isDense()) {
      return List.of(LearningSettings.ATOM_SPARSITY);
    }
    return first.hasSparseAtoms() != second.hasSparseAtoms()
        ? List.of(LearningSettings.ATOM_SPARSITY, LearningSettings.BASIS, LearningSettings.RANK)
        : List.of();
  }

  /** Whether the user asks for the graph to be built in another way than the earlier one was. */
  static boolean changesGraph(Settings asked, Model earlier) {
    return Stream.concat(Stream.of(LearningSettings.TREE), GraphSettings.ALL.stream())
        .anyMatch(
            setting ->
                asked.has(setting)
                    && !(earlier.settings().has(setting)
                        && asked.get(setting).equals(earlier.settings().get(setting))));
  }

  /** Whether the earlier basis and atoms can serve as they are, on the same nodes. */
  static boolean keepsAtoms(Settings settings, Model earlier) {
    return settings.isLocal() == earlier.settings().isLocal()
        && OF_ATOMS.stream()
            .allMatch(
                setting ->
                    Objects.equals(
                        settings.values().get(setting.name()),
                        earlier.settings().values().get(setting.name())));
  }
}
