package gems.io.fs;

import java.io.IOException;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSInputStream;
import org.jspecify.annotations.Nullable;

/** A stretch of a file, which is opened only for bytes beyond those already at hand. */
final class StoredBytes extends FSInputStream {
  private final Location location;
  private final long first;
  private final long length;
  private final byte[] start;
  private @Nullable FSDataInputStream opened;
  private long position;

  /**
   * A stream at the stretch's start.
   *
   * @param first the stretch's offset in the file
   * @param start the first bytes of the file
   */
  StoredBytes(Location location, long first, long length, byte[] start) {
    this.location = location;
    this.first = first;
    this.length = length;
    this.start = start;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int count) throws IOException {
    if (count == 0 || position >= length) {
      return count == 0 ? 0 : -1;
    }
    long at = first + position;
    int read = (int) Math.min(count, length - position);
    if (at < start.length) {
      read = Math.min(read, start.length - (int) at);
      System.arraycopy(start, (int) at, bytes, offset, read);
    } else {
      if (opened == null) {
        opened = location.open();
      }
      if (opened.getPos() != at) {
        opened.seek(at);
      }
      read = opened.read(bytes, offset, read);
      if (read < 0) {
        throw location.refuse("became shorter while it was being read.");
      }
    }
    position += read;
    return read;
  }

  @Override
  public long skip(long count) {
    long skipped = Math.max(0, Math.min(count, length - position));
    position += skipped;
    return skipped;
  }

  @Override
  public void seek(long target) {
    position = target;
  }

  @Override
  public long getPos() {
    return position;
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }

  @Override
  public void close() throws IOException {
    if (opened != null) {
      opened.close();
    }
  }
}
