package gems.io.store;

import static gems.io.store.ModelStoreTest.assertRefused;
import static gems.io.store.StoredModels.assertSame;
import static gems.io.store.StoredModels.contents;
import static gems.io.store.StoredModels.files;
import static gems.io.store.StoredModels.load;
import static gems.io.store.StoredModels.sample;
import static gems.io.store.StoredModels.save;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import gems.data.BadInputException;
import gems.io.fs.FaultyFileSystem;
import gems.io.fs.FaultyFileSystem.Hook;
import gems.io.fs.FaultyFileSystem.Step;
import gems.model.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fails or interrupts a save at each of its steps in turn. */
class SaveFailureTest {
  private static final int FILES_OF_A_MODEL = 5;

  private final Model old = sample(1);
  private final Model fresh = sample(2);
  private final Model rival = sample(3);

  @TempDir Path root;

  private Throwable trySave(Model model, Path folder, boolean overwrite, Hook hook) {
    return catchThrowable(
        () -> ModelStore.save(model, "faulty://" + folder, overwrite, FaultyFileSystem.with(hook)));
  }

  private int stepsOfASave(boolean overwrite) {
    Path folder = root.resolve("counted");
    if (overwrite) {
      save(old, folder, false);
    }
    AtomicInteger steps = new AtomicInteger();
    assertThat(trySave(fresh, folder, overwrite, (step, path) -> steps.incrementAndGet())).isNull();
    assertThat(steps).hasValueGreaterThan(2 * FILES_OF_A_MODEL);
    return steps.get();
  }

  @Test
  void aFullDiskLeavesTheOldModelAndNothingElse() throws IOException {
    save(old, root, false);
    List<Path> before = files(root);
    for (int room = 0; ; room++) {
      AtomicInteger left = new AtomicInteger(room);
      Throwable failure =
          trySave(
              fresh,
              root,
              true,
              (step, path) -> {
                if (step != Step.LIST && step != Step.DELETE && left.getAndDecrement() <= 0) {
                  throw new IOException("No space left on device");
                }
              });
      if (failure == null) {
        assertThat(room).isGreaterThan(2 * FILES_OF_A_MODEL);
        break;
      }
      assertThat(failure)
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContainingAll(root.toString(), "No space left");
      assertThat(files(root)).isEqualTo(before);
      assertSame(load(root), old);
    }
    assertSame(load(root), fresh);
  }

  /** Like a dead process, the writer gets nothing more done: not even its cleaning up. */
  private static Hook killAt(int place) {
    AtomicInteger left = new AtomicInteger(place);
    return (step, path) -> {
      if (left.getAndDecrement() <= 0) {
        throw new IllegalStateException("killed");
      }
    };
  }

  @Test
  void aKillLeavesOneWholeModelAndTheNextSaveClearsUp() throws IOException {
    Set<Map<String, String>> seen = new HashSet<>();
    for (int place = stepsOfASave(true) - 1; place >= 0; place--) {
      Path folder = root.resolve("model");
      save(old, folder, true);
      assertThat(files(folder)).hasSize(FILES_OF_A_MODEL);
      assertThat(trySave(fresh, folder, true, killAt(place))).hasMessage("killed");
      seen.add(contents(load(folder)));
    }
    assertThat(seen).containsExactlyInAnyOrder(contents(old), contents(fresh));
  }

  @Test
  void aKilledFirstSaveIsNoModelAndDoesNotBlockTheNext() throws IOException {
    trySave(
        fresh,
        root,
        false,
        (step, path) -> {
          if (step == Step.DELETE || path.getName().startsWith("_COMMITTED")) {
            throw new IllegalStateException("killed");
          }
        });
    assertRefused(() -> load(root), "did not finish");
    save(rival, root, false);
    assertSame(load(root), rival);
    assertThat(files(root)).hasSize(FILES_OF_A_MODEL);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSecondWriterAtAnyStepDoesNotMix(boolean overwrite) throws IOException {
    for (int place = stepsOfASave(overwrite) - 1; place >= 0; place--) {
      Path folder = root.resolve("at" + place);
      if (overwrite) {
        save(old, folder, false);
      }
      AtomicInteger left = new AtomicInteger(place);
      List<Throwable> second = new ArrayList<>();
      Throwable first =
          trySave(
              fresh,
              folder,
              overwrite,
              (step, path) -> {
                if (left.getAndDecrement() == 0) {
                  second.add(catchThrowable(() -> save(rival, folder, overwrite)));
                }
              });
      Map<String, String> kept = contents(load(folder));
      assertThat(kept).isIn(contents(fresh), contents(rival));
      boolean firstWon = kept.equals(contents(fresh));
      assertThat(firstWon ? first : second.get(0)).as("the winner, at step %d", place).isNull();
      Throwable loser = firstWon ? second.get(0) : first;
      if (!overwrite || loser != null) {
        assertThat(loser).as("the loser, at step %d", place).isInstanceOf(BadInputException.class);
      }
      assertThat(files(folder)).hasSize(FILES_OF_A_MODEL);
    }
  }

  @Test
  void ofTwoFirstWritersThatMarkAtOnceExactlyOneWins() throws IOException {
    CyclicBarrier together = new CyclicBarrier(2);
    List<CompletableFuture<Throwable>> writers = new ArrayList<>();
    for (Model model : List.of(fresh, rival)) {
      AtomicInteger meetings = new AtomicInteger();
      Hook meetAroundTheMarker =
          (step, path) -> {
            if (path.getName().startsWith("_COMMITTED") && meetings.incrementAndGet() <= 2) {
              assertThat(catchThrowable(() -> together.await(1, TimeUnit.MINUTES))).isNull();
            }
          };
      writers.add(
          CompletableFuture.supplyAsync(
              () -> trySave(model, root, false, meetAroundTheMarker),
              task -> new Thread(task).start()));
    }
    int winner = writers.get(0).join() == null ? 0 : 1;
    assertThat(writers.get(winner).join()).isNull();
    assertThat(writers.get(1 - winner).join()).hasMessageContaining("Another job");
    assertSame(load(root), winner == 0 ? fresh : rival);
    assertThat(files(root)).hasSize(FILES_OF_A_MODEL);
  }

  @Test
  void aReaderGetsAWholeModelThoughItIsReplacedAtAnyStep() {
    AtomicBoolean replaced = new AtomicBoolean(true);
    int place = 0;
    while (replaced.getAndSet(false)) {
      save(old, root, true);
      AtomicInteger left = new AtomicInteger(place++);
      Hook replace =
          (step, path) -> {
            if (left.getAndDecrement() == 0) {
              save(fresh, root, true);
              replaced.set(true);
            }
          };
      Model read = ModelStore.load("faulty://" + root, FaultyFileSystem.with(replace));
      assertSame(read, replaced.get() ? fresh : old);
    }
    assertThat(place).isGreaterThan(FILES_OF_A_MODEL);
  }
}
