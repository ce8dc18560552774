package gems.spacetime;

import gems.model.Model;

/** Completes a {@link GaussianFit} to a {@link SpaceTimeModel}, once there is a dictionary. */
public final class SpaceTimeFit {
  private SpaceTimeFit() {}

  /**
   * Fits the modes and the gates.
   *
   * @param pilot a dictionary that has not seen the latest rows, or else the last one
   * @param last the finished dictionary
   * @param denoises false for a model that will only fill gaps
   */
  public static SpaceTimeModel complete(
      GaussianFit fit, Model pilot, Model last, boolean denoises, long seed) {
    Modes early = fit.modes(fit.late(), groups(pilot), seed);
    GateTrials trials = new GateTrials(fit, early, seed);
    Gate gaps = trials.forGaps();
    Gate noise = denoises ? trials.forNoise() : gaps;
    Modes modes = fit.modes(fit.end(), groups(last), seed);
    return new SpaceTimeModel(
        fit.scaling(), fit.whole(), MonitorFit.fit(fit, modes, seed), modes, gaps, noise);
  }

  private static Iterable<AtomGroup> groups(Model model) {
    return AtomGroup.of(model.basis(), model.atoms());
  }
}
