package gems.tasks;

import java.util.Set;

/** The parts of a model that denoising and filling can draw on. */
public enum Part {
  /** Sparse estimates over the atoms. */
  DICTIONARY,
  /** One Gaussian for all signals, of low rank plus a diagonal. */
  GAUSSIAN,
  /** Gaussians fitted to the training signals most like the one at hand. */
  EXEMPLARS,
  /** A Gaussian that ties each node to a few others. */
  MARKOV;

  /** Every part. */
  public static final Set<Part> ALL = Set.of(values());
}
