package gems.io.fs;

import java.io.BufferedOutputStream;
import java.io.File;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/** Local files under the scheme {@code faulty}, without rename, and with a hook on each step. */
public final class FaultyFileSystem extends RawLocalFileSystem {
  private static final ThreadLocal<Hook> HOOK = ThreadLocal.withInitial(() -> (step, path) -> {});

  /** What a store can ask of a file system. */
  public enum Step {
    LIST,
    OPEN,
    CREATE,
    WRITE,
    CLOSE,
    DELETE
  }

  /** Runs before each step, and may fail it. */
  public interface Hook {
    void before(Step step, Path path) throws IOException;
  }

  /** A configuration that knows the scheme. The hook serves this thread until the next call. */
  public static Configuration with(Hook hook) {
    HOOK.set(hook);
    Configuration hadoop = new Configuration(false);
    hadoop.setClass("fs.faulty.impl", FaultyFileSystem.class, RawLocalFileSystem.class);
    return hadoop;
  }

  @Override
  public URI getUri() {
    return URI.create("faulty:///");
  }

  @Override
  protected void checkPath(Path path) {}

  @Override
  public FileStatus[] listStatus(Path path) throws IOException {
    HOOK.get().before(Step.LIST, path);
    return super.listStatus(path);
  }

  @Override
  public FSDataInputStream open(Path path, int buffer) throws IOException {
    HOOK.get().before(Step.OPEN, path);
    return super.open(path, buffer);
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission permission,
      boolean overwrite,
      int buffer,
      short replication,
      long block,
      Progressable progress)
      throws IOException {
    HOOK.get().before(Step.CREATE, path);
    File file = pathToFile(path);
    Files.createDirectories(file.toPath().getParent());
    OutputStream hooked =
        new FilterOutputStream(new FileOutputStream(file)) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            out.write(bytes, from, length / 2);
            HOOK.get().before(Step.WRITE, path);
            out.write(bytes, from + length / 2, length - length / 2);
          }

          @Override
          public void close() throws IOException {
            out.close();
            HOOK.get().before(Step.CLOSE, path);
          }
        };
    return new FSDataOutputStream(new BufferedOutputStream(hooked), null);
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      boolean overwrite,
      int buffer,
      short replication,
      long block,
      Progressable progress)
      throws IOException {
    return create(
        path, FsPermission.getFileDefault(), overwrite, buffer, replication, block, progress);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    HOOK.get().before(Step.DELETE, path);
    return super.delete(path, recursive);
  }

  @Override
  public boolean rename(Path from, Path to) {
    throw new AssertionError("A store must not rely on rename.");
  }
}
