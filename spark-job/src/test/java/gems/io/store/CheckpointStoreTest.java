package gems.io.store;

import static gems.io.store.ModelStoreTest.assertRefused;
import static gems.io.store.StoredModels.HADOOP;
import static gems.io.store.StoredModels.assertSame;
import static gems.io.store.StoredModels.file;
import static gems.io.store.StoredModels.files;
import static gems.io.store.StoredModels.load;
import static gems.io.store.StoredModels.sample;
import static gems.io.store.StoredModels.save;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CheckpointStoreTest {
  @TempDir Path folder;

  private CheckpointStore open(String fingerprint) {
    return new CheckpointStore(folder.toString(), fingerprint, HADOOP);
  }

  @Test
  void keepsOnlyTheLatestModelOfEachStage() throws IOException {
    CheckpointStore store = open("run");
    assertThat(store.latest("pilot")).isEmpty();
    store.save("pilot", sample(0));
    store.save("last", sample(1));
    int count = files(folder).size();
    for (int iteration = 2; iteration <= 20; iteration++) {
      store.save("last", sample(iteration));
    }
    assertThat(files(folder)).hasSize(count);
    assertSame(open("run").latest("pilot").orElseThrow(), sample(0));
    assertSame(open("run").latest("last").orElseThrow(), sample(20));
    assertThat(open("run").latest("other")).isEmpty();
  }

  @Test
  void belongsToTheRunThatSavesFirst() {
    CheckpointStore late = open("late");
    open("early").save("last", sample(1));
    assertRefused(() -> open("late"), folder.toString(), "other data or settings");
    assertRefused(() -> late.latest("last"), "other data or settings");
    assertRefused(() -> late.save("last", sample(2)), "other data or settings");
    assertSame(open("early").latest("last").orElseThrow(), sample(1));
  }

  @Test
  void refusesStagesOfAnUnknownRunAndForeignFiles() throws IOException {
    open("run").save("last", sample(1));
    Files.delete(file(folder, "_CHECKPOINT"));
    assertRefused(() -> open("run"), "not a checkpoint folder", "stage-last");
    Files.writeString(folder.resolve("notes.txt"), "mine");
    assertRefused(() -> open("run"), "not a checkpoint folder", "notes.txt");
  }

  @Test
  void refusesADamagedStageAndSaysWhatToDo() throws IOException {
    open("run").save("last", sample(1));
    Files.write(file(folder, "float32"), new byte[3]);
    assertRefused(() -> open("run").latest("last"), "checksum", "Delete the checkpoint");
  }

  @Test
  void isNotAModel() {
    open("run").save("last", sample(1));
    assertRefused(() -> load(folder), "is a checkpoint");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "checkpoint", "work/checkpoint"})
  void mayLieInTheModelsFolder(String name) {
    new CheckpointStore(folder.resolve(name).toString(), "run", HADOOP).save("last", sample(1));
    save(sample(2), folder, false);
    assertSame(load(folder), sample(2));
  }
}
