package gems.io.fs;

import gems.data.BadInputException;
import gems.data.Credentials;
import java.io.BufferedOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.spark.util.SerializableConfiguration;

/** A path on any Hadoop file system. It prints as the user wrote it, and holds no credentials. */
public final class Location implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern SCHEME = Pattern.compile("(?i)[a-z][a-z0-9+.-]+:/");
  private static final String TABLE = "table:";
  private static final String ABORTABLE = "fs.capability.outputstream.abortable";

  /** Writes the bytes of a file. It may close the stream, but need not. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private final String shown;
  private final Path path;
  private final SerializableConfiguration configuration;

  private Location(String shown, Path path, SerializableConfiguration configuration) {
    this.shown = shown;
    this.path = path;
    this.configuration = configuration;
  }

  /**
   * Resolves a path or URI. One with a password or token in it is refused, because Hadoop and Spark
   * repeat paths in their own logs and exceptions.
   */
  public static Location of(String text, Configuration configuration) {
    if (text.isBlank()) {
      throw new BadInputException("A path is empty.");
    }
    boolean uri = SCHEME.matcher(text).lookingAt();
    String bare = Credentials.hide(text);
    if (uri && !bare.equals(text)) {
      throw BadInputException.of(
          "%s: a path may not hold credentials. Give them in Hadoop's configuration.", bare);
    }
    try {
      Path path = uri ? decodedIfNeeded(new Path(text)) : new Path(null, null, text);
      Location location =
          new Location(
              text,
              path.getFileSystem(configuration).makeQualified(path),
              new SerializableConfiguration(configuration));
      if (location.isLocal()) {
        location.local(); // Fails for a name that the locale cannot spell.
      }
      return location;
    } catch (UnsupportedFileSystemException | IllegalArgumentException e) {
      throw BadInputException.of(
          "%s: not a usable path (%s).", text, String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (RuntimeException e) {
      if (e.getCause() instanceof ClassNotFoundException missing) {
        throw BadInputException.of(
            "%s: the connector for this file system is not on the class path (%s).",
            text, String.valueOf(missing.getMessage()));
      }
      throw e;
    }
  }

  /** Hadoop takes {@code %20} literally, while most tools that print file URIs mean a space. */
  private static Path decodedIfNeeded(Path path) {
    String literal = path.toUri().getPath();
    if (!"file".equals(path.toUri().getScheme()) || !literal.contains("%")) {
      return path;
    }
    java.nio.file.Path known = java.nio.file.Path.of(literal);
    while (known != null && !Files.exists(known)) {
      known = known.getParent();
    }
    try {
      return String.valueOf(known).contains("%") ? path : new Path(URI.create(path.toString()));
    } catch (IllegalArgumentException notEncoded) {
      return path;
    }
  }

  /**
   * The name in Spark's catalogue, if this was written as {@code table:NAME}, and so is no path.
   */
  public Optional<String> tableName() {
    return shown.startsWith(TABLE)
        ? Optional.of(shown.substring(TABLE.length()))
        : Optional.empty();
  }

  /** The qualified path. */
  public Path path() {
    return path;
  }

  /** The file system; for local files, the one without checksum files. */
  public FileSystem fileSystem() throws IOException {
    FileSystem system = path.getFileSystem(configuration());
    return system instanceof LocalFileSystem local ? local.getRawFileSystem() : system;
  }

  /** An entry of this folder. */
  public Location child(String name) {
    return new Location(
        shown + (shown.endsWith("/") ? "" : "/") + name,
        new Path(path, new Path(null, null, name)),
        configuration);
  }

  /** Whether there is a file or folder here. */
  public boolean exists() throws IOException {
    return fileSystem().exists(path);
  }

  public boolean isFolder() throws IOException {
    return exists() && fileSystem().getFileStatus(path).isDirectory();
  }

  /** Whether replacing another file or folder would destroy this file. */
  public boolean isWithin(Location other) throws IOException {
    if (tableName().isPresent() || other.tableName().isPresent()) {
      String mine = "." + tableName().orElse("/").replace("`", "").toLowerCase(Locale.ROOT);
      String theirs = "." + other.tableName().orElse("/").replace("`", "").toLowerCase(Locale.ROOT);
      return mine.endsWith(theirs) || theirs.endsWith(mine);
    }
    if (isLocal() && other.isLocal() && exists()) {
      return other.exists() && local().toRealPath().startsWith(other.local().toRealPath());
    }
    return (path + "/").startsWith(other.path + "/");
  }

  public void makeFolder() throws IOException {
    if (!isLocal()) {
      fileSystem().mkdirs(path);
    } else if (!Files.isDirectory(local())) {
      Files.createDirectories(local());
    }
  }

  /** Opens the file for reading. */
  public FSDataInputStream open() throws IOException {
    try {
      return fileSystem().open(path);
    } catch (FileNotFoundException | AccessDeniedException e) {
      throw refuse(exists() ? "cannot be read: permission denied." : "no such file.");
    }
  }

  /**
   * Writes a file whole or not at all: after a failure, what was here before is still here. On S3
   * the upload itself is the commit. Elsewhere a hidden file is written and moved into place.
   */
  public void write(Content content) throws IOException {
    if (isLocal()) {
      writeLocal(draft -> draft.fill(content));
    } else if (fileSystem().hasPathCapability(path, ABORTABLE)) {
      upload(content);
    } else {
      Location draft = hiddenSibling();
      try {
        draft.fill(content);
        replaceWith(draft);
      } finally {
        draft.delete();
      }
    }
  }

  /** Makes a file at a hidden path. */
  public interface Draft {
    void make(Location draft) throws IOException;
  }

  /** As {@link #write}, for a local file that is not written front to back. */
  public void writeLocal(Draft maker) throws IOException {
    java.nio.file.Path target = Files.exists(local()) ? local().toRealPath() : local();
    Location draft = at(new Path(target.toUri())).hiddenSibling();
    Thread cleaner = new Thread(() -> draft.local().toFile().delete());
    Runtime.getRuntime().addShutdownHook(cleaner);
    try {
      maker.make(draft);
      if (Files.exists(target)
          && target.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(draft.local(), Files.getPosixFilePermissions(target));
      }
      Files.move(draft.local(), target, StandardCopyOption.ATOMIC_MOVE);
      // A checksum that Hadoop left for the old file would make it refuse the new one.
      Files.deleteIfExists(target.resolveSibling("." + target.getFileName() + ".crc"));
    } finally {
      Files.deleteIfExists(draft.local());
      Runtime.getRuntime().removeShutdownHook(cleaner);
    }
  }

  private void upload(Content content) throws IOException {
    FSDataOutputStream out = fileSystem().create(path, true);
    boolean whole = false;
    try {
      OutputStream buffered =
          new BufferedOutputStream(out, 1 << 16) {
            @Override
            public void close() {}
          };
      content.writeTo(buffered);
      buffered.flush();
      whole = true;
    } finally {
      if (whole) {
        out.close();
      } else {
        out.abort();
      }
    }
  }

  void fill(Content content) throws IOException {
    try (OutputStream out = new BufferedOutputStream(create(), 1 << 16)) {
      content.writeTo(out);
    }
  }

  /** Creates the file and its folders. Hadoop's local file system would fork chmod for each. */
  public OutputStream create() throws IOException {
    if (!isLocal()) {
      return fileSystem().create(path, true);
    }
    at(path.getParent()).makeFolder();
    return Files.newOutputStream(local());
  }

  /** Moves a file or folder here. The old one is set aside until the new one has arrived. */
  public void replaceWith(Location draft) throws IOException {
    Location old = hiddenSibling();
    boolean replacing = exists();
    if (replacing) {
      moveTo(old);
    }
    try {
      draft.moveTo(this);
    } catch (IOException e) {
      delete();
      if (replacing) {
        old.moveTo(this);
      }
      throw e;
    }
    old.delete();
  }

  public void moveTo(Location target) throws IOException {
    if (!fileSystem().rename(path, target.path)) {
      throw new IOException("Could not move " + path + " to " + target.path);
    }
  }

  public void delete() throws IOException {
    fileSystem().delete(path, true);
  }

  /** Refuses a local path that cannot be written, without creating anything. */
  public void checkWritable() {
    if (!isLocal()) {
      return;
    }
    java.nio.file.Path folder = local().getParent();
    while (folder != null && !Files.exists(folder)) {
      folder = folder.getParent();
    }
    if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
      throw refuse(
          "cannot be written, because %s is not a writable folder.", String.valueOf(folder));
    }
  }

  public Location hiddenSibling() {
    return at(new Path(path.getParent(), ".gems-" + UUID.randomUUID() + ".tmp"));
  }

  /** Another path of the same file system, shown relative to this one where it lies within. */
  public Location at(Path other) {
    String inside = path + "/";
    if (other.toString().startsWith(inside)) {
      return child(other.toString().substring(inside.length()));
    }
    String name = isLocal() ? other.toUri().getPath() : other.toString();
    return other.equals(path) ? this : new Location(name, other, configuration);
  }

  public Configuration configuration() {
    return configuration.value();
  }

  public boolean isLocal() {
    return "file".equals(path.toUri().getScheme());
  }

  public java.nio.file.Path local() {
    return java.nio.file.Path.of(path.toUri().getPath());
  }

  public boolean endsWith(String ending) {
    return path.getName().toLowerCase(Locale.ROOT).endsWith(ending);
  }

  /** An error that names this path. */
  public BadInputException refuse(String format, Object... arguments) {
    return new BadInputException(shown + ": " + String.format(Locale.ROOT, format, arguments));
  }

  @Override
  public String toString() {
    return shown;
  }
}
