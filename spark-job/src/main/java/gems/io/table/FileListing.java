package gems.io.table;

import gems.io.fs.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.GlobFilter;
import org.apache.hadoop.fs.Path;

/** Finds the data files of a file, folder or glob. */
final class FileListing {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
  private static final Pattern OF_A_TABLE =
      Pattern.compile("part-.*|.*\\.(parquet|orc|avro|lance)");
  private static final List<String> NOT_DATA =
      List.of(".md", ".json", ".html", ".crc", "readme", "readme.txt", "thumbs.db", "desktop.ini");

  private FileListing() {}

  /** The files in the natural order of their paths: part2 before part10. */
  static List<FileStatus> of(Location location) throws IOException {
    if (location.tableName().isPresent()) {
      throw location.refuse("a table of the catalogue is read only as --signals. Give a file.");
    }
    List<FileStatus> files = new ArrayList<>();
    List<FileStatus> matches = matches(location);
    for (FileStatus match : matches) {
      if (match.isDirectory()) {
        addFolder(location.at(match.getPath()), files);
      } else {
        files.add(match);
      }
    }
    boolean oneFile = matches.get(0).isFile() && matches.get(0).getPath().equals(location.path());
    if (!oneFile
        && files.stream()
            .anyMatch(file -> OF_A_TABLE.matcher(file.getPath().getName()).matches())) {
      TableFormat.checkAbove(location, matches.stream().map(FileStatus::getPath).toList());
    }
    Map<FileStatus, String> keys = new HashMap<>();
    files.forEach(file -> keys.put(file, naturalKey(file.getPath())));
    files.sort(
        Comparator.<FileStatus, String>comparing(keys::get).thenComparing(FileStatus::getPath));
    return files;
  }

  private static String naturalKey(Path path) {
    return DIGITS
        .matcher(path.toString())
        .replaceAll(
            digits -> "0".repeat(Math.max(0, 20 - digits.group().length())) + digits.group());
  }

  /** A name that exists is taken literally, even with brackets in it. */
  private static List<FileStatus> matches(Location location) throws IOException {
    if (location.isLocal()
        && Files.exists(location.local())
        && !Files.isRegularFile(location.local())
        && !Files.isDirectory(location.local())) {
      throw location.refuse(
          "is a pipe or a device, which cannot be read twice. Save it to a file.");
    }
    try {
      return List.of(location.fileSystem().getFileStatus(location.path()));
    } catch (FileNotFoundException absent) {
      Location root = location.at(new Path(location.path(), "/"));
      List<FileStatus> found = List.of(root.fileSystem().getFileStatus(root.path()));
      String pattern = location.path().toUri().getPath();
      if (!WILDCARD.matcher(pattern).find()) {
        throw location.refuse("no such file or folder.");
      }
      for (String step : pattern.substring(1).split("/")) {
        found = descend(location, found, step);
      }
      if (found.isEmpty()) {
        throw location.refuse("no file matches.");
      }
      return found;
    }
  }

  /**
   * One step of a glob. Hadoop's own globbing fails beside any name with a colon, as times have.
   */
  private static List<FileStatus> descend(Location glob, List<FileStatus> folders, String step)
      throws IOException {
    GlobFilter filter;
    try {
      filter = new GlobFilter(step);
    } catch (IOException e) {
      throw glob.refuse("no such file, and not a usable pattern.");
    }
    List<FileStatus> found = new ArrayList<>();
    for (FileStatus folder : folders.stream().filter(FileStatus::isDirectory).toList()) {
      Location literal = glob.at(folder.getPath()).child(step);
      if (literal.exists()) {
        found.add(glob.fileSystem().getFileStatus(literal.path()));
      } else if (filter.hasPattern()) {
        Collections.addAll(
            found,
            glob.fileSystem()
                .listStatus(folder.getPath(), path -> !isHidden(path) && filter.accept(path)));
      }
    }
    return found;
  }

  private static void addFolder(Location folder, List<FileStatus> files) throws IOException {
    List<FileStatus> entries = PartFolder.committed(folder);
    TableFormat.checkEntries(folder, entries);
    if (entries.stream()
        .anyMatch(entry -> entry.getPath().getName().matches("\\.z(group|array)|zarr\\.json"))) {
      throw ForeignFormat.ZARR.refusal(folder);
    }
    for (FileStatus entry : entries) {
      String name = entry.getPath().getName();
      if (isHidden(entry.getPath())
          || NOT_DATA.stream().anyMatch(name.toLowerCase(Locale.ROOT)::endsWith)) {
        continue;
      }
      if (entry.isDirectory()) {
        addFolder(folder.child(name), files);
      } else {
        files.add(entry);
      }
    }
  }

  private static boolean isHidden(Path path) {
    return Stream.of(".", "_", "~$").anyMatch(path.getName()::startsWith);
  }
}
