package gems.io.store;

import gems.io.fs.Credentials;
import gems.io.fs.Location;
import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;

/**
 * A folder of a model or checkpoint, with only the operations that every file system has: list,
 * create, read and delete. Local files are written without Hadoop, which would start a {@code
 * chmod} process and add a {@code .crc} file for each, and could not flush a folder to disk.
 */
final class StoreFolder {
  private static final int BUFFER = 1 << 16;

  private final FileSystem files;
  private final Location location;

  private StoreFolder(FileSystem files, Location location) {
    this.files = files;
    this.location = location;
  }

  /** The folder at a path or Hadoop URI. It need not exist. */
  static StoreFolder at(String path, Configuration hadoop) {
    Location location = Location.of(path, hadoop);
    try {
      return new StoreFolder(location.fileSystem(), location);
    } catch (IOException e) {
      throw failure(location + " cannot be reached", e);
    }
  }

  /** Wraps a failure. The cause is not chained, since its text may quote a URI with a password. */
  static UncheckedIOException failure(String what, IOException cause) {
    IOException hidden = new IOException(reason(cause));
    hidden.setStackTrace(cause.getStackTrace());
    return new UncheckedIOException(what + ": " + hidden.getMessage(), hidden);
  }

  /** What went wrong, without credentials. Some of the JDK's messages are only a file's name. */
  static String reason(Exception cause) {
    boolean bare =
        cause.getMessage() == null
            || cause instanceof FileSystemException named && named.getReason() == null;
    return Credentials.hide(bare ? cause.toString() : String.valueOf(cause.getMessage()));
  }

  StoreFolder child(String name) {
    return new StoreFolder(files, location.child(name));
  }

  boolean exists() throws IOException {
    return files.exists(location.path());
  }

  boolean isFile() throws IOException {
    try {
      return files.getFileStatus(location.path()).isFile();
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  /** The names in this folder, sorted; none if it is missing or a file. */
  List<String> names() throws IOException {
    try {
      if (isFile()) {
        return List.of();
      }
      if (!location.isLocal()) {
        return Arrays.stream(files.listStatus(location.path()))
            .map(entry -> entry.getPath().getName())
            .sorted()
            .toList();
      }
      try (Stream<java.nio.file.Path> entries = Files.list(location.local())) {
        return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
      }
    } catch (FileNotFoundException | NoSuchFileException | NotDirectoryException e) {
      return List.of();
    }
  }

  long length(String name) throws IOException {
    return files.getFileStatus(resolve(name)).getLen();
  }

  FSDataInputStream open(String name) throws IOException {
    return files.open(resolve(name), BUFFER);
  }

  /** Creates a file, and the folder if need be, durably. The content must not close the stream. */
  void write(String name, Location.Content content) throws IOException {
    if (!location.isLocal()) {
      try (FSDataOutputStream stream = files.create(resolve(name), false, BUFFER)) {
        content.writeTo(stream);
        if (stream.hasCapability(StreamCapabilities.HSYNC)) {
          stream.hsync();
        }
      }
      return;
    }
    if (!Files.isDirectory(location.local())) {
      Files.createDirectories(location.local());
    }
    try (FileChannel file =
        FileChannel.open(
            location.local().resolve(name),
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.WRITE)) {
      OutputStream stream = new BufferedOutputStream(Channels.newOutputStream(file), BUFFER);
      content.writeTo(stream);
      stream.flush();
      file.force(true);
    }
  }

  /** Creates an empty file, which on any file system is either there or not. */
  void mark(String name) throws IOException {
    write(name, stream -> {});
    flushNames();
  }

  /** Makes the names in a local folder outlast a power cut. */
  void flushNames() {
    if (location.isLocal()) {
      try (FileChannel folder = FileChannel.open(location.local())) {
        folder.force(true);
      } catch (IOException ignored) {
        // Windows and some network mounts cannot flush a folder.
      }
    }
  }

  /** Deletes a file or a whole folder, if it is there. */
  void delete(String name) throws IOException {
    if (!files.delete(resolve(name), true) && files.exists(resolve(name))) {
      throw new IOException(name + " cannot be deleted");
    }
  }

  /** Fails unless a file can be created here. Only a trial can tell that of a remote store. */
  void probe() throws IOException {
    if (location.isLocal()) {
      location.child("probe").checkWritable();
      return;
    }
    String name = ".probe-" + UUID.randomUUID();
    write(name, stream -> {});
    delete(name);
  }

  private Path resolve(String name) {
    return location.child(name).path();
  }

  /** The path as the user gave it. */
  @Override
  public String toString() {
    return location.toString();
  }
}
