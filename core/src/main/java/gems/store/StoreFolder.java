package gems.store;

import gems.data.Credentials;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileSystemException;
import java.util.List;

/**
 * A folder of a model or checkpoint, with only the operations that every file system has: list,
 * create, read and delete. It need not exist, and prints as the user gave it.
 */
public interface StoreFolder {
  /** The size of the buffer on a file. */
  int BUFFER = 1 << 16;

  /** Writes the bytes of a file, and does not close the stream. */
  interface Content {
    void writeTo(OutputStream out) throws IOException;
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

  StoreFolder child(String name);

  boolean exists() throws IOException;

  boolean isFile() throws IOException;

  /** The names in this folder, sorted; none if it is missing or a file. */
  List<String> names() throws IOException;

  long length(String name) throws IOException;

  /** Opens a file. One that is missing or may not be read is a {@code FileNotFoundException}. */
  InputStream open(String name) throws IOException;

  /** Creates a new file, and the folder if need be, durably. */
  void write(String name, Content content) throws IOException;

  /** Creates an empty file, which on any file system is either there or not. */
  default void mark(String name) throws IOException {
    write(name, stream -> {});
    flushNames();
  }

  /** Makes the names in this folder outlast a power cut, where writing a file does not. */
  default void flushNames() {}

  /** Deletes a file or a whole folder, if it is there. */
  void delete(String name) throws IOException;

  /** Fails unless a file can be created here. */
  void probe() throws IOException;
}
