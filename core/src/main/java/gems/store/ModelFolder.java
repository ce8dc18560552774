package gems.store;

import gems.data.BadInputException;
import gems.model.Model;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The commit protocol of a model folder. It uses no rename and no lock, and never changes a file.
 *
 * <p>A save fills a subfolder of its own, {@code save-TIME-RANDOM}, and then creates the empty
 * marker {@code _COMMITTED.save-TIME-RANDOM.CHECKSUM}. Readers take the marker that sorts last.
 * Once committed, a save deletes the saves that sort before it: finished, abandoned or still
 * running, none of them can be read any more.
 */
public final class ModelFolder {
  private static final String SAVE = "save-(\\d{8}T\\d{9}Z)-[0-9a-f]{8}";
  private static final Pattern SUBFOLDER = Pattern.compile(SAVE);
  private static final Pattern MARKER = Pattern.compile("_COMMITTED\\.(" + SAVE + ")\\.(\\w+)");
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmssSSS'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final int LONGEST_PAUSE_MILLIS = 200;

  private final StoreFolder folder;

  public ModelFolder(StoreFolder folder) {
    this.folder = folder;
  }

  /** A marker, taken apart. */
  private record Commit(String marker, String save, String checksum) {}

  /** Whether this protocol gives files such a name. */
  static boolean owns(String name) {
    return isSave(name) || MARKER.matcher(name).matches();
  }

  /** Whether this is the name of a save's subfolder. */
  static boolean isSave(String name) {
    return SUBFOLDER.matcher(name).matches();
  }

  boolean holdsModel() throws IOException {
    return !commits().isEmpty();
  }

  /** The committed model. If a writer replaces it during the read, the new one. */
  public Optional<Model> read() throws IOException {
    Optional<Commit> current = newest();
    if (current.isEmpty()) {
      // A listing that spans a replacement can miss both markers.
      current = newest();
    }
    while (current.isPresent()) {
      try {
        Commit commit = current.get();
        return Optional.of(ModelFiles.read(folder.child(commit.save()), commit.checksum()));
      } catch (BadInputException | IOException e) {
        Optional<Commit> now = newest();
        if (now.equals(current)) {
          throw e;
        }
        current = now;
      }
    }
    return Optional.empty();
  }

  /**
   * Saves a model. A failure leaves the folder as it was.
   *
   * @param replace whether a committed model may be replaced
   * @return false if this save gave way to another writer's
   */
  public boolean write(Model model, boolean replace) throws IOException {
    String save = nextSave();
    boolean committed = false;
    try {
      String checksum = ModelFiles.write(model, folder.child(save));
      folder.child(save).flushNames();
      folder.flushNames();
      String marker = "_COMMITTED." + save + "." + checksum;
      committed = replace ? commitOver(save, marker) : commitAlone(marker);
    } catch (IOException e) {
      // A later save deletes this one's files under it, which is no fault of the disk.
      if (!isOvertaken(save)) {
        throw e;
      }
    } finally {
      if (!committed) {
        deleteSaves(save::equals);
      }
    }
    if (committed) {
      deleteSaves(other -> other.compareTo(save) < 0);
    }
    return committed;
  }

  private boolean commitOver(String save, String marker) throws IOException {
    if (isOvertaken(save)) {
      return false;
    }
    folder.mark(marker);
    // A later save may have committed, and deleted this one, between the look and the mark.
    return folder.child(save).exists();
  }

  /**
   * Commits only as the first. Of two writers that mark at once, at least one sees the other, steps
   * back and looks again. It gives up only while the other's marker stands, so exactly one wins.
   */
  private boolean commitAlone(String marker) throws IOException {
    while (!holdsModel()) {
      folder.mark(marker);
      if (commits().stream().allMatch(commit -> commit.marker().equals(marker))) {
        return true;
      }
      folder.delete(marker);
      try {
        Thread.sleep(ThreadLocalRandom.current().nextInt(LONGEST_PAUSE_MILLIS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("interrupted");
      }
    }
    return false;
  }

  private boolean isOvertaken(String save) throws IOException {
    return newest().filter(commit -> commit.save().compareTo(save) > 0).isPresent();
  }

  /** A name that sorts after every save in the folder, whatever this machine's clock says. */
  private String nextSave() throws IOException {
    Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    for (String name : folder.names()) {
      Matcher save = SUBFOLDER.matcher(name);
      if (owns(name) && save.find()) {
        try {
          Instant other = Instant.from(TIME.parse(save.group(1)));
          time = other.isBefore(time) ? time : other.plusMillis(1);
        } catch (DateTimeParseException e) {
          throw BadInputException.of("%s was renamed: it holds no time.", folder.child(name));
        }
      }
    }
    return "save-" + TIME.format(time) + "-" + UUID.randomUUID().toString().substring(0, 8);
  }

  /** Deletes markers first, so that none ever stands for files that are gone. */
  private void deleteSaves(Predicate<String> chosen) {
    try {
      for (Commit commit : commits()) {
        if (chosen.test(commit.save())) {
          folder.delete(commit.marker());
        }
      }
      for (String name : folder.names()) {
        if (isSave(name) && chosen.test(name)) {
          folder.delete(name);
        }
      }
    } catch (IOException ignored) {
      // What is left takes room but harms no reader, and the next save deletes it.
    }
  }

  private Optional<Commit> newest() throws IOException {
    return commits().stream().reduce((earlier, later) -> later);
  }

  private List<Commit> commits() throws IOException {
    return folder.names().stream()
        .map(MARKER::matcher)
        .filter(Matcher::matches)
        .map(marker -> new Commit(marker.group(), marker.group(1), marker.group(3)))
        .toList();
  }
}
