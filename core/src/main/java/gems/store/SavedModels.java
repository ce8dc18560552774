package gems.store;

import gems.data.BadInputException;
import gems.model.Model;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Saves and loads model folders. docs/reference/model-format.md has the layout.
 *
 * <p>A wrong path or a damaged model is a {@link BadInputException}, and a failing file system an
 * {@link java.io.UncheckedIOException}. No file that GEMS did not write is ever deleted.
 */
public final class SavedModels {
  /** The format that this build writes, and the newest that it reads. */
  public static final int FORMAT_VERSION = 2;

  /** How the empty file that ties a checkpoint folder to its run begins. */
  public static final String CHECKPOINT_CLAIM = "_CHECKPOINT.";

  /** How the name of each model folder in a checkpoint begins. */
  public static final String CHECKPOINT_STAGE = "stage-";

  private static final String REPORT = "report.html";

  /** What the report and Spark ML's writer keep in a model folder. */
  private static final Set<String> COMPANIONS = Set.of(REPORT, "metadata");

  /** How far below its model's folder a checkpoint is looked for. Links could lead on for ever. */
  private static final int CHECKPOINT_DEPTH = 8;

  private SavedModels() {}

  /** Reads the committed model, after checking every file against its checksum. */
  public static Model load(StoreFolder folder) {
    try {
      Optional<Model> model = new ModelFolder(folder).read();
      if (model.isEmpty()) {
        throw BadInputException.of("%s %s.", folder, whyNoModel(folder));
      }
      return model.get();
    } catch (IOException e) {
      throw StoreFolder.failure("The model " + folder + " could not be read", e);
    }
  }

  /**
   * Saves a model. Until the new one is whole, and after any failure, readers get the old one. The
   * old one's report then goes with it.
   */
  public static void save(Model model, StoreFolder folder, boolean overwrite) {
    try {
      checkTarget(folder, overwrite);
      if (!new ModelFolder(folder).write(model, overwrite)) {
        throw BadInputException.of(
            "Another job saved a model to %s at the same time. Its model was kept; this one was not saved.",
            folder);
      }
      if (folder.child(REPORT).isFile()) {
        folder.delete(REPORT);
      }
    } catch (IOException e) {
      throw StoreFolder.failure("The model could not be saved to " + folder, e);
    }
  }

  /** Refuses now what {@link #save} would refuse after the training. */
  public static void checkWritable(StoreFolder folder, boolean overwrite) {
    try {
      checkTarget(folder, overwrite);
      folder.probe();
    } catch (IOException e) {
      throw BadInputException.of("%s cannot be written: %s", folder, StoreFolder.reason(e));
    }
  }

  private static void checkTarget(StoreFolder folder, boolean overwrite) throws IOException {
    if (folder.isFile()) {
      throw BadInputException.of("%s is a file, not a model folder.", folder);
    }
    if (new ModelFolder(folder).holdsModel()) {
      if (!overwrite) {
        throw BadInputException.of(
            "%s already holds a model. Give {overwrite} to replace it.", folder);
      }
      return;
    }
    for (String name : folder.names()) {
      if (!belongs(folder, name)) {
        throw BadInputException.of(
            "%s is not a model folder (it holds '%s'), so it is never overwritten. Choose a new or empty folder.",
            folder, name);
      }
    }
  }

  /** Whether a run that has not yet committed its model can have left this in the folder. */
  public static boolean belongs(StoreFolder folder, String name) throws IOException {
    return name.matches("\\.(probe-.*|DS_Store|gitkeep|.*\\.crc)")
        || COMPANIONS.contains(name)
        || ModelFolder.owns(name)
        || isOfCheckpoint(name)
        || leadsToCheckpoint(folder.child(name), CHECKPOINT_DEPTH);
  }

  private static boolean isOfCheckpoint(String name) {
    return name.startsWith(CHECKPOINT_CLAIM) || name.startsWith(CHECKPOINT_STAGE);
  }

  private static boolean leadsToCheckpoint(StoreFolder folder, int depth) throws IOException {
    List<String> names = folder.names();
    return names.stream().anyMatch(SavedModels::isOfCheckpoint)
        || (depth > 1
            && names.size() == 1
            && leadsToCheckpoint(folder.child(names.get(0)), depth - 1));
  }

  private static String whyNoModel(StoreFolder folder) throws IOException {
    if (!folder.exists()) {
      return "does not exist: there is no such model";
    }
    if (folder.isFile()) {
      return "is a file, not a model folder";
    }
    List<String> names = folder.names();
    if (names.stream().anyMatch(ModelFolder::isSave)) {
      return "holds no committed model: its _COMMITTED marker is missing, so the save or copy did not finish";
    }
    if (names.stream().anyMatch(SavedModels::isOfCheckpoint)) {
      return "is a checkpoint, not a model. Train with it as the checkpoint to finish the run";
    }
    return names.contains(ModelFiles.METADATA)
        ? "is not a model folder. Give the folder above it, which has the _COMMITTED marker"
        : "is not a model folder: it has no _COMMITTED marker";
  }
}
