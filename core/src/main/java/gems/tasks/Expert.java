package gems.tasks;

import java.util.Set;

/** The estimates that are blended. Their order is part of the model format. */
enum Expert {
  /** Each node by itself, shrunk towards its mean. */
  NODE,
  /** The posterior mean under the factor model. */
  WIENER(Part.GAUSSIAN),
  /** The same factors, with heavy-tailed cells. */
  ROBUST(Part.GAUSSIAN),
  /** The local Gaussian of the 6 nearest exemplars. */
  NEAR(Part.EXEMPLARS),
  /** That of the nearest 20. */
  MIDDLE(Part.EXEMPLARS),
  /** That of the nearest 64. */
  WIDE(Part.EXEMPLARS),
  /** The mean of the three, with heavy-tailed cells. */
  LOCAL_ROBUST(Part.EXEMPLARS),
  /** The posterior mean under the Markov field. */
  MARKOV(Part.MARKOV),
  /** The Markov field, centred on the mean of the local estimates. */
  LOCAL_MARKOV(Part.EXEMPLARS, Part.MARKOV),
  /** One pursuit over the whole dictionary. */
  PURSUIT(Part.DICTIONARY),
  /** The mean of pursuits over random subsets of the atoms. */
  BOLD(Part.DICTIONARY),
  /** The same with smaller subsets, and coefficients shrunk much more. */
  CAUTIOUS(Part.DICTIONARY);

  static final int COUNT = values().length;

  private final Set<Part> needs;

  Expert(Part... needs) {
    this.needs = Set.of(needs);
  }

  /** Whether these parts are enough for the estimate. */
  boolean worksWith(Set<Part> parts) {
    return parts.containsAll(needs);
  }

  /** Whether the estimate draws on a part. */
  boolean uses(Part part) {
    return needs.contains(part);
  }
}
