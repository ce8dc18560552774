package gems.bench;

import gems.data.Block;
import gems.model.Model;
import gems.model.Scaling;
import gems.spacetime.GaussianFit;
import gems.spacetime.SpaceTimeFit;
import gems.spacetime.SpaceTimeModel;
import gems.time.Stretch;
import gems.time.Timeline;
import java.util.OptionalLong;

/** Fits a model of time again with no atoms, so that its gates learn to do without the modes. */
final class WithoutDictionary {
  private WithoutDictionary() {}

  static Model of(Model model, TimedTable train) {
    Timeline times = train.timeline();
    Scaling scaling = SpaceTimeModel.of(model).orElseThrow().scaling();
    GaussianFit fit =
        new GaussianFit(
            Stretch.of(times)
                .series(Block.of(train.nodes().size(), scaling.apply(train.signals()))),
            times.clock(),
            scaling,
            OptionalLong.empty(),
            0);
    Model bare = model.withAtoms(model.atoms().columns(new int[0]));
    return model.withPart(
        SpaceTimeModel.PART, SpaceTimeFit.complete(fit, bare, bare, true, 0).toArrays());
  }
}
