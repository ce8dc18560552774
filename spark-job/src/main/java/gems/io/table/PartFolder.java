package gems.io.table;

import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;

/**
 * A folder of Parquet parts that needs no atomic rename. Each write gives its parts new names, and
 * then commits them with a marker whose own name says which they are; only then do the old parts
 * go, and {@code _SUCCESS} comes last. Both markers are empty, since Polars refuses a folder with
 * any other bytes than Parquet's.
 */
public final class PartFolder {
  private static final String SUCCESS = "_SUCCESS";
  private static final Pattern OURS = Pattern.compile("part-\\d+-gems\\p{XDigit}{8}\\.parquet");
  private static final Pattern COMMIT =
      Pattern.compile("_PARTS-(\\d{1,18})-gems(\\p{XDigit}{8})-(\\d{1,7})");

  /** Where a folder moves in one step. An object store would copy each part again. */
  private static final List<String> MOVING_FOLDERS = List.of("file", "hdfs");

  /** Fills a folder, and returns the names of the files that count, in order. */
  public interface Parts {
    List<String> writeTo(Location draft) throws IOException;
  }

  /** A finished write. Of several, the one with the highest version counts. */
  private record Commit(long version, String run, int count) {
    static Optional<Commit> latest(List<String> names) {
      return names.stream()
          .map(COMMIT::matcher)
          .filter(Matcher::matches)
          .map(
              name ->
                  new Commit(
                      Long.parseLong(name.group(1)),
                      name.group(2),
                      Integer.parseInt(name.group(3))))
          .max(Comparator.comparingLong(Commit::version).thenComparing(Commit::run));
    }

    String marker() {
      return "_PARTS-" + version + "-gems" + run + "-" + count;
    }

    List<String> parts() {
      return IntStream.range(0, count)
          .mapToObj(part -> String.format(Locale.ROOT, "part-%05d-gems%s.parquet", part, run))
          .toList();
    }
  }

  private PartFolder() {}

  /** Refuses a folder that holds anything but parts, since writing would delete it. */
  public static void checkReplaceable(Location folder) throws IOException {
    for (FileStatus entry : folder.fileSystem().listStatus(folder.path())) {
      if (!isReplaceable(entry)) {
        throw folder.refuse(
            "is a folder with other things than Parquet parts in it, such as %s.",
            CellText.shown(entry.getPath().getName()));
      }
    }
  }

  private static boolean isReplaceable(FileStatus entry) {
    return entry.isFile()
        && entry
            .getPath()
            .getName()
            .matches("part-.*\\.parquet|_SUCCESS|_PARTS-.*|\\..*\\.(crc|tmp)|\\.DS_Store");
  }

  /** Writes or replaces a folder. Each part is moved once, from where the tasks made it. */
  public static void write(Location target, Parts parts) throws IOException {
    Location attempts = target.hiddenSibling();
    boolean aside =
        !target.isFolder()
            && (target.exists() || MOVING_FOLDERS.contains(target.path().toUri().getScheme()));
    Location folder = aside ? target.hiddenSibling() : target;
    try {
      commit(attempts, parts.writeTo(attempts), folder);
      if (aside) {
        target.replaceWith(folder);
      }
    } finally {
      attempts.delete();
      if (aside) {
        folder.delete();
      }
    }
  }

  private static void commit(Location attempts, List<String> written, Location folder)
      throws IOException {
    folder.makeFolder();
    Optional<Commit> old = Commit.latest(names(entries(folder)));
    Commit commit =
        new Commit(
            old.map(Commit::version).orElse(0L) + 1,
            UUID.randomUUID().toString().substring(0, 8),
            written.size());
    List<String> parts = commit.parts();
    if (old.isPresent()) {
      folder.child(SUCCESS).delete();
    }
    try {
      for (int i = 0; i < parts.size(); i++) {
        attempts.child(written.get(i)).moveTo(folder.child(parts.get(i)));
      }
      folder.child(commit.marker()).write(out -> {});
    } catch (IOException | RuntimeException e) {
      folder.child(commit.marker()).delete();
      for (String part : parts) {
        folder.child(part).delete();
      }
      if (old.isPresent()) {
        folder.child(SUCCESS).write(out -> {});
      }
      throw e;
    }
    Set<String> kept = new HashSet<>(parts);
    kept.add(commit.marker());
    for (FileStatus entry : entries(folder)) {
      if (isReplaceable(entry) && !kept.contains(entry.getPath().getName())) {
        folder.child(entry.getPath().getName()).delete();
      }
    }
    folder.child(SUCCESS).write(out -> {});
  }

  /** The entries of a folder, without parts that are left over from another write. */
  static List<FileStatus> committed(Location folder) throws IOException {
    List<FileStatus> entries = entries(folder);
    List<String> names = names(entries);
    Optional<Commit> commit = Commit.latest(names);
    if (commit.isEmpty() && names.stream().noneMatch(OURS.asMatchPredicate())) {
      return entries;
    }
    if (commit.isEmpty() && !names.contains(SUCCESS)) {
      throw folder.refuse("has no %s, so it was not written to the end.", SUCCESS);
    }
    Set<String> listed =
        Set.copyOf(commit.isPresent() ? commit.get().parts() : listedInSuccess(folder, names));
    Set<String> present = Set.copyOf(names);
    List<String> absent = listed.stream().filter(name -> !present.contains(name)).sorted().toList();
    if (!absent.isEmpty()) {
      throw folder.refuse("lacks the parts %s.", CellText.listed(absent));
    }
    return entries.stream()
        .filter(
            entry ->
                listed.contains(entry.getPath().getName())
                    || !entry.getPath().getName().startsWith("part-"))
        .toList();
  }

  /** Version 0.1 listed the parts in {@code _SUCCESS}. Without a list, all must be of one write. */
  private static List<String> listedInSuccess(Location folder, List<String> names)
      throws IOException {
    List<String> listed;
    try (InputStream in = folder.child(SUCCESS).open()) {
      listed =
          new String(in.readNBytes(Limits.LINE_BYTES), StandardCharsets.UTF_8)
              .lines()
              .filter(OURS.asMatchPredicate())
              .toList();
    }
    List<String> parts = names.stream().filter(name -> name.startsWith("part-")).toList();
    if (listed.isEmpty()
        && parts.stream().map(name -> name.replaceFirst("part-\\d+", "")).distinct().count() > 1) {
      throw folder.refuse(
          "holds parts of several writes, and nothing says which count. Write it again, or name the parts with a pattern.");
    }
    return listed.isEmpty() ? parts : listed;
  }

  private static List<FileStatus> entries(Location folder) throws IOException {
    return List.of(folder.fileSystem().listStatus(folder.path()));
  }

  private static List<String> names(List<FileStatus> entries) {
    return entries.stream().map(entry -> entry.getPath().getName()).toList();
  }
}
