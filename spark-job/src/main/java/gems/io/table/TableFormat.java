package gems.io.table;

import gems.data.BadInputException;
import gems.io.fs.Location;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * The kinds of folder in which a log says which files count. The others hold deleted, replaced or
 * unfinished rows, so such a folder must never be read as plain files.
 */
public enum TableFormat {
  DELTA("a Delta Lake table", "delta", "_delta_log", ""),
  HUDI("a Hudi table", "hudi", ".hoodie", ""),
  ICEBERG("an Iceberg table", "iceberg", "metadata", ".*\\.metadata\\.json(\\.gz)?"),
  PAIMON("a Paimon table", "paimon", "snapshot", "snapshot-\\d+"),
  LANCE("a Lance table", "lance", "_versions", ".*\\.manifest"),
  STREAM("the output of a Spark stream", "parquet", "_spark_metadata", "");

  /** Names that only the engine that wrote them can sort out: Hive ACID, Databricks, DuckLake. */
  private static final Pattern MANAGED =
      Pattern.compile(
          "(delete_)?delta_\\d{7,}_\\d{7,}(_.*)?|base_\\d{7,}(_v\\d+)?"
              + "|ducklake-[-\\p{XDigit}]{36}(-delete)?\\.parquet");

  private static final Pattern TRANSACTION = Pattern.compile("part-\\d+-tid-(\\d+)-.*");

  private final String description;
  private final String source;
  private final String log;
  private final String entry;

  /**
   * A kind of folder.
   *
   * @param source the name of Spark's data source
   * @param log the folder within that marks it
   * @param entry what that folder must hold, where its name alone proves nothing; else empty
   */
  TableFormat(String description, String source, String log, String entry) {
    this.description = description;
    this.source = source;
    this.log = log;
    this.entry = entry;
  }

  /** Refuses a folder whose entries show it to be a table. */
  static void checkEntries(Location folder, List<FileStatus> entries) throws IOException {
    List<String> names = entries.stream().map(entry -> entry.getPath().getName()).toList();
    for (TableFormat format : values()) {
      if (names.contains(format.log) && format.marks(folder)) {
        throw format.refusal(folder, folder);
      }
    }
    boolean rewritten =
        names.stream().anyMatch(name -> name.matches("_(started|committed)_\\d+"))
            && names.stream()
                    .map(TRANSACTION::matcher)
                    .filter(part -> part.matches())
                    .map(part -> part.group(1))
                    .distinct()
                    .count()
                > 1;
    if (rewritten || names.stream().anyMatch(MANAGED.asMatchPredicate())) {
      throw folder.refuse(
          "belongs to a transactional table of Hive, Databricks or DuckLake, and its files may hold deleted rows. Have that engine write the rows to a new folder of Parquet.");
    }
  }

  /** Refuses a partition of a table, or a pattern that matches files in one. */
  static void checkAbove(Location given, List<Path> matches) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (Path match : matches) {
      for (Path path = match.getParent(); path != null && seen.add(path); path = path.getParent()) {
        Optional<TableFormat> found = of(given.at(path));
        if (found.isPresent()) {
          throw found.get().refusal(given, given.at(path));
        }
      }
    }
  }

  /** The kind of a folder, if it is a table. */
  public static Optional<TableFormat> of(Location folder) throws IOException {
    for (TableFormat format : values()) {
      if (format.marks(folder)) {
        return Optional.of(format);
      }
    }
    return Optional.empty();
  }

  /** The name of Spark's data source for it. */
  public String source() {
    return source;
  }

  private boolean marks(Location folder) throws IOException {
    Location marker = folder.child(log);
    try {
      return marker.isFolder()
          && (entry.isEmpty()
              || Arrays.stream(marker.fileSystem().listStatus(marker.path()))
                  .anyMatch(file -> file.getPath().getName().matches(entry)));
    } catch (AccessDeniedException | AccessControlException | FileNotFoundException hidden) {
      return false;
    }
  }

  private BadInputException refusal(Location given, Location root) {
    return given.refuse(
        "%s %s, whose files also hold deleted or unfinished rows. Give --signals %s --format %s, %s, and choose rows with --where. For any other input, have Spark write the rows to a plain folder.",
        given.path().equals(root.path()) ? "is" : "lies in",
        description,
        root,
        source,
        this == STREAM
            ? "or the format that the stream wrote"
            : "with its connector on Spark's class path (--packages, or GEMS_CLASSPATH)");
  }
}
