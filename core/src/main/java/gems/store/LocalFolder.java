package gems.store;

import gems.data.BadInputException;
import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;

/**
 * A folder on this machine. Hadoop would start a {@code chmod} process and add a {@code .crc} file
 * for each file, and could not flush a folder to disk.
 *
 * @param shown the path as the user gave it
 */
public record LocalFolder(Path path, String shown) implements StoreFolder {
  /** The folder at a path. */
  public static LocalFolder at(Path path) {
    if (path.toString().isBlank()) {
      throw new BadInputException("A path is empty.");
    }
    return new LocalFolder(path.toAbsolutePath(), path.toString());
  }

  @Override
  public StoreFolder child(String name) {
    return new LocalFolder(path.resolve(name), shown + (shown.endsWith("/") ? "" : "/") + name);
  }

  @Override
  public boolean exists() {
    return Files.exists(path);
  }

  @Override
  public boolean isFile() {
    return exists() && !Files.isDirectory(path);
  }

  @Override
  public List<String> names() throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(path)) {
      return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    }
  }

  @Override
  public long length(String name) throws IOException {
    return Files.size(path.resolve(name));
  }

  @Override
  public InputStream open(String name) throws IOException {
    try {
      return Files.newInputStream(path.resolve(name));
    } catch (NoSuchFileException | AccessDeniedException e) {
      throw new FileNotFoundException(StoreFolder.reason(e));
    }
  }

  @Override
  public void write(String name, Content content) throws IOException {
    if (!Files.isDirectory(path)) {
      Files.createDirectories(path);
    }
    try (FileChannel file =
        FileChannel.open(
            path.resolve(name), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      OutputStream stream = new BufferedOutputStream(Channels.newOutputStream(file), BUFFER);
      content.writeTo(stream);
      stream.flush();
      file.force(true);
    }
  }

  @Override
  public void flushNames() {
    try (FileChannel folder = FileChannel.open(path)) {
      folder.force(true);
    } catch (IOException ignored) {
      // Windows and some network mounts cannot flush a folder.
    }
  }

  /** A link goes, and what it leads to stays. */
  @Override
  public void delete(String name) throws IOException {
    if (Files.isDirectory(path.resolve(name), LinkOption.NOFOLLOW_LINKS)) {
      StoreFolder inner = child(name);
      for (String entry : inner.names()) {
        inner.delete(entry);
      }
    }
    Files.deleteIfExists(path.resolve(name));
  }

  /** Creates nothing. */
  @Override
  public void probe() throws IOException {
    Path folder = path;
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw new IOException(folder + " is not a writable folder.");
    }
  }

  @Override
  public String toString() {
    return shown;
  }
}
