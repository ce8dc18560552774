package gems.io.store;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Partitions;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.graph.Synthetic;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.settings.Settings;
import gems.train.Training;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** A training run that takes a moment. */
public final class SmallRun {
  static final Synthetic SOURCE = Synthetic.of(24, 1);
  static final Signals SIGNALS = SOURCE.signals(0, 160);

  private static final String USUAL = "atoms=30 sparsity=3 partitions=2 calibrate=false ";

  private SmallRun() {}

  /** The usual settings, changed by words of the form {@code name=value}. */
  static Settings settings(String changes) {
    Map<String, String> values = new HashMap<>();
    for (String pair : (USUAL + changes).split(" ")) {
      values.put(pair.split("=")[0], pair.split("=")[1]);
    }
    return new Settings(values);
  }

  public static Model train(
      Partitions<Signals> signals,
      Nodes nodes,
      String changes,
      Function<String, Checkpoints> store) {
    Training.Inputs inputs = new Training.Inputs(nodes, null, null, null, store);
    return Training.run(signals, inputs, settings(changes), Log.SILENT);
  }

  static Model train(Signals signals, String changes, Function<String, Checkpoints> store) {
    return train(LocalPartitions.split(signals, 2), SOURCE.nodes(), changes, store);
  }

  /** Checkpoints that do something more after each save. */
  static Checkpoints watched(Checkpoints store, Runnable afterSave) {
    return new Checkpoints() {
      @Override
      public Optional<Model> latest(String stage) {
        return store.latest(stage);
      }

      @Override
      public void save(String stage, Model model) {
        store.save(stage, model);
        afterSave.run();
      }
    };
  }
}
