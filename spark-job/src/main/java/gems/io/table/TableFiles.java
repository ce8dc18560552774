package gems.io.table;

import gems.data.Log;
import gems.io.fs.InputFile;
import gems.io.fs.Location;
import gems.io.text.ReadOptions;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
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

/** Turns a file, folder or glob into tables. A file's format is told by its content. */
public final class TableFiles {
  /** Enough bytes to tell a format. */
  public static final int SIGNATURE = 64;

  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
  private static final Pattern DIGITS = Pattern.compile("\\d+");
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

  private TableFiles() {}

  /** The tables at a location, in the natural order of their paths: part2 before part10. */
  public static List<Table> tables(Location location, ReadOptions options, Log log) {
    try {
      List<Table> tables = new ArrayList<>();
      for (InputFile file : files(location)) {
        tables.add(table(file, options, log));
      }
      return tables;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The files at a location. Among several, empty ones are left out. */
  public static List<InputFile> files(Location location) throws IOException {
    List<InputFile> files = new ArrayList<>();
    List<FileStatus> found = list(location);
    for (FileStatus status : found) {
      if (status.getLen() > 0 || found.size() == 1) {
        files.add(InputFile.of(location.at(status.getPath()), status.getLen()));
      }
    }
    if (files.isEmpty()) {
      throw location.refuse("holds no data files.");
    }
    return files;
  }

  public static Table table(InputFile file, ReadOptions options, Log log) throws IOException {
    String start = file.start(SIGNATURE);
    if (start.startsWith(NpyTable.MAGIC)) {
      return NpyTable.of(file);
    }
    if (start.startsWith(ParquetTable.MAGIC)
        && (start.chars().anyMatch(c -> c < '\t' || c == 0x15)
            || file.location().endsWith(".parquet"))) {
      return ParquetTable.of(file);
    }
    if (MatrixMarket.isBanner(start)) {
      throw file.location().refuse("is a Matrix Market file, which is read only as edges.");
    }
    for (Map.Entry<String, String> foreign : FOREIGN.entrySet()) {
      if (start.startsWith(foreign.getKey())) {
        throw file.location()
            .refuse("is %s. Give CSV (plain or .gz), Parquet or .npy.", foreign.getValue());
      }
    }
    return CsvTable.of(file, options, log);
  }

  private static List<FileStatus> list(Location location) throws IOException {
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
    for (FileStatus entry : PartFolder.committed(folder)) {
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
