package gems.bench;

import gems.data.Block;
import gems.data.LocalPartitions;
import gems.data.Partitions;
import gems.data.Scope;
import gems.model.Model;
import gems.model.Scaling;
import gems.spacetime.GaussianFit;
import gems.spacetime.SpaceTimeFit;
import gems.spacetime.SpaceTimeModel;
import gems.time.Series;
import gems.time.Stretch;
import gems.time.Timeline;
import java.util.List;
import java.util.OptionalLong;

/** Fits a model of time again with no atoms, so that its gates learn to do without the modes. */
final class WithoutDictionary {
  private WithoutDictionary() {}

  static Model of(Model model, TimedTable train) {
    Timeline times = train.timeline();
    Scaling scaling = SpaceTimeModel.of(model).orElseThrow().scaling();
    Series series =
        Stretch.of(times).series(Block.of(train.nodes().size(), scaling.apply(train.signals())));
    Model bare = model.withAtoms(model.atoms().columns(new int[0]));
    try (Scope scope = new Scope()) {
      Partitions<GaussianFit> fit =
          GaussianFit.of(
              LocalPartitions.of(List.of(series)),
              times.clock(),
              scaling,
              OptionalLong.empty(),
              0,
              scope);
      return model.withPart(
          SpaceTimeModel.PART, SpaceTimeFit.complete(fit, bare, bare, false, 0).toArrays());
    }
  }
}
