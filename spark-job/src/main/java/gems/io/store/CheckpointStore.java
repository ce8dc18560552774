package gems.io.store;

import gems.data.BadInputException;
import gems.model.Checkpoints;
import gems.model.Model;
import gems.store.ModelFolder;
import gems.store.SavedModels;
import gems.store.StoreFolder;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.conf.Configuration;

/**
 * The checkpoints of one run. Each stage is a model folder, {@code stage-NAME}, which holds only
 * its latest model. The empty file {@code _CHECKPOINT.DIGEST} names the run that the folder belongs
 * to. It is made by the first save, so a run that fails before then can be tried with other flags.
 */
public final class CheckpointStore implements Checkpoints {
  private static final String CLAIM = SavedModels.CHECKPOINT_CLAIM;
  private static final String STAGE = SavedModels.CHECKPOINT_STAGE;

  private final StoreFolder folder;
  private final String claim;

  /**
   * Opens a checkpoint folder, which need not exist yet. Another run's is refused.
   *
   * @param fingerprint any text that differs between runs of different data or settings
   */
  public CheckpointStore(String path, String fingerprint, Configuration hadoop) {
    folder = HadoopFolder.at(path, hadoop);
    claim = CLAIM + DigestUtils.sha256Hex(fingerprint);
    try {
      if (!isClaimed()) {
        for (String name : folder.names()) {
          if (name.startsWith(STAGE) || !SavedModels.belongs(folder, name)) {
            throw BadInputException.of(
                "%s is not a checkpoint folder (it holds '%s'). Choose a new or empty folder.",
                folder, name);
          }
        }
      }
      folder.probe();
    } catch (IOException e) {
      throw BadInputException.of(
          "The checkpoint %s cannot be written: %s", folder, StoreFolder.reason(e));
    }
  }

  @Override
  public Optional<Model> latest(String stage) {
    try {
      return isClaimed() ? read(stage(stage)) : Optional.empty();
    } catch (IOException e) {
      throw StoreFolder.failure("The checkpoint " + folder + " could not be read", e);
    }
  }

  private Optional<Model> read(ModelFolder stage) throws IOException {
    try {
      return stage.read();
    } catch (BadInputException e) {
      throw BadInputException.of(
          "%s Delete the checkpoint %s to start again.", e.message(), folder);
    }
  }

  @Override
  public void save(String stage, Model model) {
    try {
      if (!isClaimed()) {
        stake();
      }
      // Giving way is harmless here: the other writer is a twin of this run.
      stage(stage).write(model, true);
    } catch (IOException e) {
      throw StoreFolder.failure("The checkpoint could not be saved to " + folder, e);
    }
  }

  /** Of two different runs that claim the folder at once, at least one sees the other and stops. */
  private void stake() throws IOException {
    try {
      folder.mark(claim);
    } catch (IOException e) {
      if (!folder.names().contains(claim)) {
        throw e;
      }
    }
    if (claims().size() > 1) {
      folder.delete(claim);
      throw ofAnotherRun();
    }
  }

  private boolean isClaimed() throws IOException {
    List<String> claims = claims();
    if (!claims.stream().allMatch(claim::equals)) {
      throw ofAnotherRun();
    }
    return !claims.isEmpty();
  }

  private List<String> claims() throws IOException {
    return folder.names().stream().filter(name -> name.startsWith(CLAIM)).toList();
  }

  private BadInputException ofAnotherRun() {
    return BadInputException.of(
        "The checkpoint %s belongs to a run with other data or settings. Repeat that run's settings, choose another {checkpoint}, or delete it.",
        folder);
  }

  private ModelFolder stage(String name) {
    if (!name.matches("[a-z0-9-]+")) {
      throw new IllegalArgumentException("Not a stage's name: " + name);
    }
    return new ModelFolder(folder.child(STAGE + name));
  }
}
