package gems.io.store;

import gems.io.fs.Location;
import gems.store.LocalFolder;
import gems.store.StoreFolder;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;

/** A folder of a model or checkpoint on one of Hadoop's remote file systems. */
record HadoopFolder(FileSystem files, Location location) implements StoreFolder {
  /** The folder at a path or Hadoop URI, which may also be local. */
  static StoreFolder at(String path, Configuration hadoop) {
    Location location = Location.of(path, hadoop);
    try {
      return location.isLocal()
          ? new LocalFolder(location.local(), location.toString())
          : new HadoopFolder(location.fileSystem(), location);
    } catch (IOException e) {
      throw StoreFolder.failure(location + " cannot be reached", e);
    }
  }

  @Override
  public StoreFolder child(String name) {
    return new HadoopFolder(files, location.child(name));
  }

  @Override
  public boolean exists() throws IOException {
    return files.exists(location.path());
  }

  @Override
  public boolean isFile() throws IOException {
    try {
      return files.getFileStatus(location.path()).isFile();
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  @Override
  public List<String> names() throws IOException {
    try {
      return isFile()
          ? List.of()
          : Arrays.stream(files.listStatus(location.path()))
              .map(entry -> entry.getPath().getName())
              .sorted()
              .toList();
    } catch (FileNotFoundException | NoSuchFileException | NotDirectoryException e) {
      return List.of();
    }
  }

  @Override
  public long length(String name) throws IOException {
    return files.getFileStatus(resolve(name)).getLen();
  }

  @Override
  public InputStream open(String name) throws IOException {
    return files.open(resolve(name), BUFFER);
  }

  @Override
  public void write(String name, Content content) throws IOException {
    try (FSDataOutputStream stream = files.create(resolve(name), false, BUFFER)) {
      content.writeTo(stream);
      if (stream.hasCapability(StreamCapabilities.HSYNC)) {
        stream.hsync();
      }
    }
  }

  @Override
  public void delete(String name) throws IOException {
    if (!files.delete(resolve(name), true) && files.exists(resolve(name))) {
      throw new IOException(name + " cannot be deleted");
    }
  }

  /** Only a trial can tell that of a remote store. */
  @Override
  public void probe() throws IOException {
    String name = ".probe-" + UUID.randomUUID();
    write(name, stream -> {});
    delete(name);
  }

  private Path resolve(String name) {
    return location.child(name).path();
  }

  @Override
  public String toString() {
    return location.toString();
  }
}
