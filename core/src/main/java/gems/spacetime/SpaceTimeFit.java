package gems.spacetime;

import gems.data.Background;
import gems.data.Partitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.model.Model;
import gems.model.Scaling;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Completes a {@link GaussianFit} to a {@link SpaceTimeModel}, once there is a dictionary. The
 * modes of both dictionaries come first, and then the monitor beside the gates.
 */
public final class SpaceTimeFit {
  /** The tasks that train the gates. */
  private static final int GAPS = 0;

  private static final int NOISE = 1;

  /** What the driver needs of a fit, with the modes of one dictionary. */
  private record Parts(Scaling scaling, Gaussians gaussians, Modes modes, int tasks)
      implements Serializable {}

  private SpaceTimeFit() {}

  /**
   * Fits the modes, the gates and the monitor.
   *
   * @param fit in one partition
   * @param pilot a dictionary that has not seen the latest rows, or else the last one
   * @param last the finished dictionary
   * @param onlyFills true for a model that will neither denoise nor score
   */
  public static SpaceTimeModel complete(
      Partitions<GaussianFit> fit, Model pilot, Model last, boolean onlyFills, long seed) {
    try (Scope scope = new Scope()) {
      Shared<List<Model>> dictionaries = scope.share(fit, List.of(pilot, last));
      List<Parts> parts =
          Copies.of(fit, 2)
              .map((task, own) -> parts(own, dictionaries.get().get(task), task == 0, seed))
              .collect();
      Parts whole = parts.get(1);
      Shared<Modes> early = scope.share(fit, parts.get(0).modes());
      Shared<Modes> late = scope.share(fit, whole.modes());
      try (Background<List<Monitor>> monitor =
          new Background<>(
              () ->
                  onlyFills
                      ? List.of()
                      : fit.map((only, own) -> MonitorFit.fit(own, late.get(), seed)).collect())) {
        List<Gate> gates = gates(fit, early, whole.tasks(), onlyFills, seed);
        return new SpaceTimeModel(
            whole.scaling(),
            whole.gaussians(),
            onlyFills ? null : monitor.get().get(0),
            whole.modes(),
            gates.get(GAPS),
            gates.get(onlyFills ? GAPS : NOISE));
      }
    }
  }

  /** So many tasks share the trials, and then each gate has one. */
  private static List<Gate> gates(
      Partitions<GaussianFit> fit, Shared<Modes> modes, int tasks, boolean onlyFills, long seed) {
    int count = onlyFills ? 1 : NOISE + 1;
    Partitions<List<List<GateFit.Trial>>> trials =
        Copies.of(fit, tasks)
            .exchange(
                count,
                (task, own) ->
                    trials(new GateTrials(own, modes.get(), seed), onlyFills, task, tasks));
    return Copies.of(fit, count)
        .zip(trials, Map::entry)
        .map(
            (task, both) ->
                new GateTrials(both.getKey(), modes.get(), seed)
                    .train(task == NOISE, inOrder(both.getValue())))
        .collect();
  }

  private static Parts parts(GaussianFit fit, Model dictionary, boolean early, long seed) {
    Iterable<AtomGroup> groups = AtomGroup.of(dictionary.basis(), dictionary.atoms());
    Modes modes = fit.modes(early ? fit.late() : fit.end(), groups, seed);
    return new Parts(fit.scaling(), fit.whole(), modes, fit.tasks());
  }

  /** One task's share of the trials, addressed to the tasks that train the gates. */
  private static Map<Integer, List<GateFit.Trial>> trials(
      GateTrials trials, boolean onlyFills, int task, int tasks) {
    Map<Integer, List<GateFit.Trial>> sent = new HashMap<>();
    int gaps = trials.count(false);
    for (int i = task; i < gaps + (onlyFills ? 0 : trials.count(true)); i += tasks) {
      sent.computeIfAbsent(i < gaps ? GAPS : NOISE, gate -> new ArrayList<>())
          .add(i < gaps ? trials.withGaps(i) : trials.withNoise(i - gaps));
    }
    return sent;
  }

  private static List<GateFit.Trial> inOrder(List<List<GateFit.Trial>> received) {
    return received.stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingInt(GateFit.Trial::number))
        .toList();
  }
}
