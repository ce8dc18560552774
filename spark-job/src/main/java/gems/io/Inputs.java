package gems.io;

import gems.data.Log;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** Turns a file, folder or glob into tables. A file's format is told by its content. */
final class Inputs {
  /** Written last into a folder of parts. Ours lists them, one a line. */
  static final String MARKER = "_SUCCESS";

  private static final Map<String, String> FOREIGN =
      Map.of(
          "PK\3\4", "a zip archive, an Excel workbook or .npz",
          "\u00d0\u00cf\u0011\u00e0", "an Excel workbook",
          "\u0089HDF", "an HDF5 or netCDF file",
          "MATLAB 5", "a MATLAB file",
          "BZh91AY", "packed with bzip2",
          "\u00fd7zXZ", "packed with xz",
          "(\u00b5/\u00fd", "packed with zstd",
          "{\"", "JSON",
          "[{", "JSON",
          "version https://git-lfs", "a Git LFS pointer, not the data");
  private static final List<String> NOT_DATA =
      List.of(".md", ".json", ".html", ".crc", "readme", "readme.txt", "thumbs.db", "desktop.ini");

  private Inputs() {}

  /** The tables at a location, in the natural order of their paths: part2 before part10. */
  static List<Table> tables(Location location, ReadOptions options, Log log) {
    try {
      List<Table> tables = new ArrayList<>();
      List<FileStatus> files = files(location);
      for (FileStatus status : files) {
        if (status.getLen() > 0 || files.size() == 1) {
          tables.add(
              table(InputFile.of(location.at(status.getPath()), status.getLen()), options, log));
        }
      }
      if (tables.isEmpty()) {
        throw location.refuse("holds no data files.");
      }
      return tables;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Table table(InputFile file, ReadOptions options, Log log) throws IOException {
    String start = file.start(32);
    for (Map.Entry<String, String> foreign : FOREIGN.entrySet()) {
      if (start.startsWith(foreign.getKey())) {
        throw file.location()
            .refuse("is %s. Give CSV (plain or .gz), Parquet or .npy.", foreign.getValue());
      }
    }
    return CsvTable.of(file, options, log);
  }

  private static List<FileStatus> files(Location location) throws IOException {
    List<FileStatus> files = new ArrayList<>();
    for (FileStatus match : matches(location)) {
      if (match.isDirectory()) {
        addFolder(location.at(match.getPath()), files);
      } else {
        files.add(match);
      }
    }
    Map<FileStatus, String> keys = new HashMap<>();
    files.forEach(file -> keys.put(file, naturalKey(file.getPath())));
    files.sort(
        Comparator.<FileStatus, String>comparing(keys::get).thenComparing(FileStatus::getPath));
    return files;
  }

  private static String naturalKey(Path path) {
    return java.util.regex.Pattern.compile("\\d+")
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
      FileStatus[] found;
      try {
        found = location.fileSystem().globStatus(location.path(), path -> !isHidden(path));
      } catch (IllegalArgumentException | IOException e) {
        throw location.refuse(
            "no such file, and not a usable pattern (%s).", String.valueOf(e.getMessage()));
      }
      if (found == null || found.length == 0) {
        throw location.refuse(found == null ? "no such file or folder." : "no file matches.");
      }
      return List.of(found);
    }
  }

  private static void addFolder(Location folder, List<FileStatus> files) throws IOException {
    FileStatus[] entries = folder.fileSystem().listStatus(folder.path());
    Set<String> committed = new HashSet<>();
    if (Arrays.stream(entries).anyMatch(entry -> entry.getPath().getName().equals(MARKER))) {
      try (InputStream in = folder.child(MARKER).open()) {
        new String(in.readNBytes(Limits.LINE_BYTES), StandardCharsets.UTF_8)
            .lines()
            .filter(line -> line.startsWith("part-"))
            .forEach(committed::add);
      }
    }
    Set<String> absent = new TreeSet<>(committed);
    for (FileStatus entry : entries) {
      String name = entry.getPath().getName();
      absent.remove(name);
      if (isHidden(entry.getPath())
          || NOT_DATA.stream().anyMatch(name.toLowerCase(Locale.ROOT)::endsWith)) {
        continue;
      }
      if (entry.isDirectory()) {
        addFolder(folder.child(name), files);
      } else if (committed.isEmpty()
          || committed.contains(name)
          || !name.matches("part-\\d+-\\p{XDigit}{8}\\.parquet")) {
        files.add(entry);
      }
    }
    if (!absent.isEmpty()) {
      throw folder.refuse("lacks %s, which its %s lists.", CellText.listed(absent), MARKER);
    }
  }

  private static boolean isHidden(Path path) {
    return Stream.of(".", "_", "~$").anyMatch(path.getName()::startsWith);
  }
}
