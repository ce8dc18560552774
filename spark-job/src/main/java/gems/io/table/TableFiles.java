package gems.io.table;

import gems.data.Log;
import gems.io.array.NetcdfFile;
import gems.io.fs.InputFile;
import gems.io.fs.Location;
import gems.io.text.ReadOptions;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** Turns a file, folder or glob into tables. A file's format is told by its content. */
public final class TableFiles {
  /** Enough bytes to tell a format. */
  public static final int SIGNATURE = 512;

  /** The files that are opened at once where each opening waits for a network. */
  private static final int REMOTE_THREADS = 16;

  private interface Opener<T> {
    T open(InputFile file, Log log) throws IOException;
  }

  private record Opened<T>(T value, List<String> lines) {}

  private TableFiles() {}

  /** The tables at a location, in the natural order of their paths: part2 before part10. */
  public static List<Table> tables(Location location, ReadOptions options, Log log) {
    return withRows(each(location, log, (file, own) -> table(file, options, null, own)));
  }

  /** As {@link #tables}, with the array that holds the signals as columns. */
  public static List<Table> signals(
      Location location, ReadOptions options, Selection selection, Log log) {
    List<Table> tables = each(location, log, (file, own) -> table(file, options, selection, own));
    NetcdfTable.checkAlike(tables, log);
    return withRows(tables);
  }

  /** The files at a location. Among several, empty ones are left out. */
  public static List<InputFile> files(Location location) {
    return each(location, Log.SILENT, (file, own) -> file);
  }

  /** The same, without opening them. */
  public static List<Path> paths(Location location) {
    try {
      return FileListing.of(location).stream()
          .filter(file -> file.getLen() > 0)
          .map(FileStatus::getPath)
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A table of nodes, edges or events. */
  public static Table table(InputFile file, ReadOptions options, Log log) throws IOException {
    return table(file, options, null, log);
  }

  private static Table table(
      InputFile file, ReadOptions options, @Nullable Selection selection, Log log)
      throws IOException {
    String start = file.start(SIGNATURE);
    String channel = selection == null ? null : selection.channel();
    if (start.startsWith(NpzArchive.MAGIC)) {
      return NpzArchive.table(file, selection);
    }
    if (NetcdfFile.begins(start)) {
      return NetcdfTable.of(file, selection, log);
    }
    if (start.startsWith(NpyTable.MAGIC)) {
      return NpyTable.of(NpyHeader.of(file), channel);
    }
    if (channel != null) {
      throw file.location().refuse("has no channels. --channel is for NetCDF, .npy and .npz.");
    }
    if (start.startsWith(ParquetTable.MAGIC)
        && (start.chars().anyMatch(c -> c < '\t' || c == 0x15)
            || file.location().endsWith(".parquet"))) {
      ParquetTable table = ParquetTable.of(file);
      return selection == null ? table : table.withArray(selection);
    }
    if (MatrixMarket.isBanner(start)) {
      throw file.location().refuse("is a Matrix Market file, which is read only as edges.");
    }
    Optional<ForeignFormat> foreign = ForeignFormat.of(start);
    if (foreign.isPresent()) {
      throw foreign.get().refusal(file.location());
    }
    if (selection != null && selection.array() != null) {
      throw file.location()
          .refuse("has no arrays for --array. A column is chosen with --value-column.");
    }
    return CsvTable.of(file, options, log);
  }

  /** Spark leaves parts without rows, which show neither the layout nor the length of an array. */
  private static List<Table> withRows(List<Table> tables) {
    List<Table> filled =
        tables.stream()
            .filter(
                table ->
                    !(table instanceof ParquetTable)
                        || table.slices().stream().anyMatch(slice -> slice.rows() > 0))
            .toList();
    if (filled.isEmpty()) {
      throw tables.get(0).refuse("has no rows of data.");
    }
    return filled;
  }

  /** Opens each file. Warnings and the first error come in the files' order. */
  private static <T> List<T> each(Location location, Log log, Opener<T> opener) {
    ExecutorService threads = Executors.newFixedThreadPool(location.isLocal() ? 1 : REMOTE_THREADS);
    try {
      List<FileStatus> found = FileListing.of(location);
      List<Future<Opened<T>>> started = new ArrayList<>();
      for (FileStatus status : found) {
        if (status.getLen() > 0 || found.size() == 1) {
          started.add(
              threads.submit(
                  () -> {
                    List<String> lines = new ArrayList<>();
                    InputFile file = InputFile.of(location.at(status.getPath()), status.getLen());
                    return new Opened<>(opener.open(file, lines::add), lines);
                  }));
        }
      }
      if (started.isEmpty()) {
        throw location.refuse("holds no data files.");
      }
      List<T> values = new ArrayList<>();
      for (Future<Opened<T>> file : started) {
        file.get().lines().forEach(log::line);
        values.add(file.get().value());
      }
      return values;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (ExecutionException e) {
      return ExceptionUtils.rethrow(
          e.getCause() instanceof IOException failure
              ? new UncheckedIOException(failure)
              : e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new UncheckedIOException(new InterruptedIOException());
    } finally {
      threads.shutdownNow();
    }
  }
}
