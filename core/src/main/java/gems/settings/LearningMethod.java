package gems.settings;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;

/** What each method is, and what it allows. Its {@link #toString word} is typed and stored. */
public enum LearningMethod {
  GEMS("GEMS", Atoms.SPARSE),
  GEMS_HD("GEMS-HD", Atoms.SPARSE),
  KSVD("K-SVD", Atoms.DENSE),
  DGRDL("DGRDL", Atoms.DENSE),
  POLYNOMIAL("polynomial", Atoms.KERNELS),
  HAAR("graph-Haar", Atoms.BASIS);

  /** A few basis functions each, free at every node, functions of the graph, or the basis. */
  private enum Atoms {
    SPARSE,
    DENSE,
    KERNELS,
    BASIS
  }

  private final String title;
  private final Atoms atoms;

  LearningMethod(String title, Atoms atoms) {
    this.title = title;
    this.atoms = atoms;
  }

  /** The words of the methods with a property, for a message: "a, b or c". */
  public static String those(Predicate<LearningMethod> property) {
    List<String> words = Arrays.stream(values()).filter(property).map(String::valueOf).toList();
    return String.join(", ", words).replaceFirst(", ([^,]*)$", " or $1");
  }

  /** Its name in a report. */
  public String title() {
    return title;
  }

  /** Whether each atom is learned as a few functions of a basis. */
  public boolean hasSparseAtoms() {
    return atoms == Atoms.SPARSE;
  }

  /** Whether the atoms are dense at the nodes, with no basis. */
  public boolean isDense() {
    return atoms == Atoms.DENSE || atoms == Atoms.KERNELS;
  }

  /** Whether the first atoms are drawn from the signals, so that any number of them may be had. */
  public boolean startsFromSignals() {
    return atoms == Atoms.SPARSE || atoms == Atoms.DENSE;
  }

  /** Whether the graph has any effect on the atoms. */
  public boolean usesGraph() {
    return this != KSVD;
  }

  /** Whether the graph can be re-learned from the atoms. */
  public boolean relearns() {
    return usesGraph() && startsFromSignals();
  }

  /** Whether it has the weights α and β. */
  public boolean isRegularised() {
    return this == GEMS || this == DGRDL;
  }

  /** Whether β is on unless it is turned off, so that the signals cannot be batched or varied. */
  public boolean tiesSignals() {
    return this == DGRDL;
  }

  /** The given settings, with those that this method forces and its own defaults. */
  public Settings applyTo(Settings given, int nodes) {
    Settings settings = isDense() ? given.with(LearningSettings.ATOM_SPARSITY, nodes) : given;
    return switch (this) {
      case GEMS, GEMS_HD -> settings.withDefault(LearningSettings.BASIS, "learned");
      case KSVD, POLYNOMIAL -> settings;
      case DGRDL ->
          settings
              .withDefault(LearningSettings.ALPHA, 0.03)
              .withDefault(LearningSettings.BETA, 0.01);
      case HAAR ->
          settings
              .withDefault(LearningSettings.BASIS, "haar")
              .with(LearningSettings.ATOMS, nodes)
              .with(LearningSettings.ATOM_SPARSITY, 1)
              .with(LearningSettings.ITERATIONS, 0);
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
