package gems.io.store;

import gems.model.Model;
import gems.store.SavedModels;
import org.apache.hadoop.conf.Configuration;

/** {@link SavedModels} at a path or URI of any Hadoop file system. */
public final class ModelStore {
  private ModelStore() {}

  /** As {@link SavedModels#load}. */
  public static Model load(String path, Configuration hadoop) {
    return SavedModels.load(HadoopFolder.at(path, hadoop));
  }

  /** As {@link SavedModels#save}. */
  public static void save(Model model, String path, boolean overwrite, Configuration hadoop) {
    SavedModels.save(model, HadoopFolder.at(path, hadoop), overwrite);
  }

  /** As {@link SavedModels#checkWritable}. */
  public static void checkWritable(String path, boolean overwrite, Configuration hadoop) {
    SavedModels.checkWritable(HadoopFolder.at(path, hadoop), overwrite);
  }
}
