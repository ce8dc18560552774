package gems.io.store;

import static gems.io.store.StoredModels.HADOOP;
import static gems.io.store.StoredModels.assertSame;
import static gems.io.store.StoredModels.file;
import static gems.io.store.StoredModels.files;
import static gems.io.store.StoredModels.load;
import static gems.io.store.StoredModels.sample;
import static gems.io.store.StoredModels.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import gems.model.Model;
import gems.store.SavedModels;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.codec.digest.DigestUtils;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ModelStoreTest {
  @TempDir Path folder;

  static void assertRefused(ThrowingCallable call, String... parts) {
    assertThatThrownBy(call).isInstanceOf(BadInputException.class).hasMessageContainingAll(parts);
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "new/with spaces", "12:30 [a]*{b} 50%20 #?"})
  void keepsEveryField(String name) {
    ModelStore.checkWritable(folder.resolve(name).toString(), false, HADOOP);
    assertThat(folder).isEmptyDirectory();
    save(sample(1), folder.resolve(name), false);
    assertSame(load(folder.resolve(name)), sample(1));
    assertThat(folder.resolve(name)).isNotEmptyDirectory();
  }

  @Test
  void keepsArraysOfSeveralPages() {
    double[] values = new Random(1).doubles(600_007).toArray();
    save(sample(1).withPart("long", NamedArrays.EMPTY.with("values", values)), folder, false);
    assertThat(Arrays.mismatch(load(folder).parts().doubles("long.values"), values)).isEqualTo(-1);
  }

  @Test
  void storesDenseAtomsWithoutIndices() throws IOException {
    Model sparse = sample(1);
    Model dense =
        new Model(
            sparse.settings(),
            sparse.nodes(),
            sparse.scaling(),
            sparse.graph(),
            sparse.basis(),
            new SparseColumns(
                3,
                new int[] {0, 3, 6},
                new int[] {0, 1, 2, 0, 1, 2},
                new float[] {1, 0, 0, 0, 0, 1}),
            sparse.history(),
            sparse.facts(),
            NamedArrays.EMPTY);
    save(dense, folder, false);
    assertSame(load(folder), dense);
    assertThat(file(folder, "model.json")).content().doesNotContain("atoms.indices");
  }

  @Test
  void opensACopy() throws IOException {
    save(sample(1), folder.resolve("a"), false);
    for (Path file : files(folder)) {
      Path copy = folder.resolve("b").resolve(folder.resolve("a").relativize(file));
      Files.createDirectories(copy.getParent());
      Files.move(file, copy);
    }
    assertSame(load(folder.resolve("b")), sample(1));
  }

  @Test
  void replacesOnlyOnRequestAndOnlyItsOwnFiles() throws IOException {
    save(sample(1), folder, false);
    Path notes = Files.writeString(folder.resolve("notes.txt"), "mine");
    assertRefused(() -> save(sample(2), folder, false), "--overwrite");
    assertRefused(() -> ModelStore.checkWritable(folder.toString(), false, HADOOP), "--overwrite");
    assertSame(load(folder), sample(1));
    save(sample(2), folder, true);
    assertSame(load(folder), sample(2));
    assertThat(files(folder)).hasSize(6).contains(notes);
  }

  @Test
  void replacesAModelFromAMachineWhoseClockIsAhead() throws IOException {
    save(sample(1), folder, false);
    for (String name : folder.toFile().list()) {
      Files.move(folder.resolve(name), folder.resolve(name.replace("save-20", "save-29")));
    }
    save(sample(2), folder, true);
    assertSame(load(folder), sample(2));
  }

  @Test
  void neverWritesOverWhatIsNotAModel() throws IOException {
    Path thesis = Files.writeString(folder.resolve("thesis.tex"), "years of work");
    assertRefused(() -> save(sample(1), folder, true), "not a model folder", "thesis.tex");
    assertRefused(() -> save(sample(1), thesis, true), "is a file");
    assertRefused(
        () -> ModelStore.checkWritable(thesis + "/a/b", true, HADOOP), "not a writable folder");
    assertThat(files(folder)).containsExactly(thesis);
    assertThat(thesis).hasContent("years of work");
  }

  @Test
  void saysWhyThereIsNoModel() throws IOException {
    assertRefused(() -> load(folder.resolve("absent")), "absent", "does not exist");
    assertRefused(() -> load(folder), "not a model folder");
    assertRefused(() -> load(""), "empty");
    assertRefused(() -> load("nosuchscheme:///model"), "nosuchscheme");
    save(sample(1), folder, false);
    assertRefused(() -> load(file(folder, "model.json")), "is a file");
    assertRefused(() -> load(file(folder, "model.json").getParent()), "folder above");
    Files.delete(file(folder, "_COMMITTED"));
    assertRefused(() -> load(folder), "did not finish");
  }

  @ParameterizedTest
  @ValueSource(strings = {"model.json", "int32.parquet", "float32.parquet", "float64.parquet"})
  void refusesATruncatedAlteredOrMissingFile(String name) throws IOException {
    save(sample(1), folder, false);
    Path file = file(folder, name);
    byte[] whole = Files.readAllBytes(file);
    for (int place : new int[] {0, 1, whole.length / 2, whole.length - 1}) {
      Files.write(file, Arrays.copyOf(whole, place));
      assertRefused(() -> load(folder), name, "checksum");
      byte[] altered = whole.clone();
      altered[place] ^= 1;
      Files.write(file, altered);
      assertRefused(() -> load(folder), name, "checksum");
    }
    Files.delete(file);
    assertRefused(() -> load(folder), name, "missing");
  }

  @Test
  void refusesANewerFormatByName() throws IOException {
    save(sample(1), folder, false);
    Path metadata = file(folder, "model.json");
    int known = SavedModels.FORMAT_VERSION;
    String key = "\"formatVersion\" : ";
    Files.writeString(metadata, Files.readString(metadata).replace(key + known, key + (known + 1)));
    assertRefused(() -> load(folder), "format version " + (known + 1), "newer", "up to " + known);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"length\" : 3>\"length\" : 2000000000",
        "\"length\" : 3>\"length\" : 1",
        "\"007\", >",
        "nodes.mean>other",
        "\"history\">\"other\""
      })
  void refusesPiecesThatDoNotFitThoughTheChecksumsHold(String edit) throws IOException {
    editAndSeal(edit.split(">", -1)[0], edit.split(">", -1)[1]);
    assertRefused(() -> load(folder), "not a valid model");
  }

  @Test
  void ignoresKeysThatALaterReleaseAdded() throws IOException {
    editAndSeal("\"scale\"", "\"later\" : [1, {}], \"scale\"");
    assertSame(load(folder), sample(1));
  }

  private void editAndSeal(String from, String to) throws IOException {
    save(sample(1), folder, false);
    Path metadata = file(folder, "model.json");
    String before = DigestUtils.sha256Hex(Files.readAllBytes(metadata));
    assertThat(metadata).content(StandardCharsets.UTF_8).contains(from);
    Files.writeString(metadata, Files.readString(metadata).replace(from, to));
    Path marker = file(folder, "_COMMITTED");
    String after = DigestUtils.sha256Hex(Files.readAllBytes(metadata));
    Files.move(marker, Path.of(marker.toString().replace(before, after)));
  }
}
