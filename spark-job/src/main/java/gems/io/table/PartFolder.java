package gems.io.table;

import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FileStatus;

/**
 * A folder of Parquet parts that needs no atomic rename. Each write gives its parts new names and
 * then lists them in the marker, which is the commit; only then do the old parts go. Our reader
 * takes the parts that the marker lists, and refuses a folder of ours that has none.
 */
public final class PartFolder {
  private static final String MARKER = "_SUCCESS";
  private static final Pattern OURS = Pattern.compile("part-\\d+-gems\\p{XDigit}{8}\\.parquet");

  /** Fills a folder, and returns the names of the files that count, in order. */
  public interface Parts {
    List<String> writeTo(Location draft) throws IOException;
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
            .matches("part-.*\\.parquet|_SUCCESS|\\..*\\.(crc|tmp)|\\.DS_Store");
  }

  public static void write(Location target, Parts parts) throws IOException {
    Location attempts = target.hiddenSibling();
    Location folder = target.isFolder() ? target : target.hiddenSibling();
    String run = UUID.randomUUID().toString().substring(0, 8);
    List<String> names = new ArrayList<>();
    boolean committed = false;
    try {
      List<String> written = parts.writeTo(attempts);
      folder.makeFolder();
      for (String attempt : written) {
        names.add(String.format(Locale.ROOT, "part-%05d-gems%s.parquet", names.size(), run));
        attempts.child(attempt).moveTo(folder.child(names.get(names.size() - 1)));
      }
      folder
          .child(MARKER)
          .write(
              out -> out.write((String.join("\n", names) + "\n").getBytes(StandardCharsets.UTF_8)));
      if (!folder.path().equals(target.path())) {
        target.replaceWith(folder);
      }
      committed = true;
    } finally {
      attempts.delete();
      if (!folder.path().equals(target.path())) {
        folder.delete();
      } else if (!committed) {
        for (String name : names) {
          folder.child(name).delete();
        }
      }
    }
    Set<String> kept = new HashSet<>(names);
    kept.add(MARKER);
    for (FileStatus entry : target.fileSystem().listStatus(target.path())) {
      if (isReplaceable(entry) && !kept.contains(entry.getPath().getName())) {
        target.child(entry.getPath().getName()).delete();
      }
    }
  }

  /** The entries of a folder, without parts that are left over from another write. */
  static List<FileStatus> committed(Location folder) throws IOException {
    List<FileStatus> entries = List.of(folder.fileSystem().listStatus(folder.path()));
    Set<String> names =
        entries.stream().map(entry -> entry.getPath().getName()).collect(Collectors.toSet());
    if (names.stream().noneMatch(OURS.asMatchPredicate())) {
      return entries;
    }
    if (!names.contains(MARKER)) {
      throw folder.refuse("has no %s, so it was not written to the end.", MARKER);
    }
    Set<String> listed;
    try (InputStream in = folder.child(MARKER).open()) {
      listed =
          new String(in.readNBytes(Limits.LINE_BYTES), StandardCharsets.UTF_8)
              .lines()
              .filter(OURS.asMatchPredicate())
              .collect(Collectors.toSet());
    }
    List<String> absent = listed.stream().filter(name -> !names.contains(name)).sorted().toList();
    if (!absent.isEmpty()) {
      throw folder.refuse("lacks %s, which its %s lists.", CellText.listed(absent), MARKER);
    }
    return entries.stream()
        .filter(
            entry ->
                listed.isEmpty()
                    || listed.contains(entry.getPath().getName())
                    || !entry.getPath().getName().startsWith("part-"))
        .toList();
  }
}
