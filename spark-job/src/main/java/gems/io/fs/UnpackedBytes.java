package gems.io.fs;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import org.apache.commons.compress.compressors.deflate.DeflateCompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateParameters;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Unpacks every member of a gzip file, or one member of a zip archive, within the limit.
 *
 * <p>The JDK's gzip stream will not do: it ends without a word after a member if the file system
 * reports no bytes available, as Google's does, or if the next member's header cannot be read.
 */
final class UnpackedBytes extends InputStream {
  private final Location location;
  private final FSDataInputStream stored;
  private final InputStream buffered;
  private final InputFile.@Nullable Member zipped;
  private final CRC32 crc = new CRC32();
  private @Nullable InputStream member;
  private @Nullable IOException failure;
  private long produced;

  UnpackedBytes(Location location, FSDataInputStream stored, InputFile.@Nullable Member zipped) {
    this.location = location;
    this.stored = stored;
    this.zipped = zipped;
    buffered =
        new BufferedInputStream(
            new FilterInputStream(stored) {
              @Override
              public int read(byte[] bytes, int offset, int count) throws IOException {
                try {
                  return in.read(bytes, offset, count);
                } catch (IOException e) {
                  failure = e; // The file system's fault, and not the content's.
                  throw e;
                }
              }
            },
            1 << 16);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] bytes, int offset, int count) throws IOException {
    int read;
    try {
      read = count == 0 ? 0 : unpack(bytes, offset, count);
    } catch (IOException e) {
      if (failure != null) {
        throw failure;
      }
      throw location.refuse(
          "the %s data is damaged or cut short.", zipped == null ? "gzip" : "zip");
    }
    produced += Math.max(read, 0);
    Limits.checkUnpacked(location, produced, stored.getPos(), "unpack it first");
    return read;
  }

  private int unpack(byte[] bytes, int offset, int count) throws IOException {
    if (zipped != null) {
      if (member == null) {
        DeflateParameters bare = new DeflateParameters();
        bare.setWithZlibHeader(false);
        member = new DeflateCompressorInputStream(buffered, bare);
      }
      int read = member.read(bytes, offset, count);
      crc.update(bytes, offset, Math.max(read, 0));
      long total = produced + Math.max(read, 0);
      if ((read < 0 || total >= zipped.size())
          && (total != zipped.size() || crc.getValue() != zipped.crc())) {
        throw new IOException("wrong checksum");
      }
      return read;
    }
    while (true) {
      int read = member == null ? -1 : member.read(bytes, offset, count);
      if (read > 0 || (read < 0 && !skipPadding())) {
        return read;
      }
      if (read < 0) {
        member = new GzipCompressorInputStream(buffered, false);
      }
    }
  }

  /** Passes the zeros or blanks that tapes and mailers add. False at the file's end. */
  private boolean skipPadding() throws IOException {
    int next;
    do {
      buffered.mark(1);
      next = buffered.read();
    } while (next == 0 || next == '\n' || next == '\r' || next == ' ');
    buffered.reset();
    return next >= 0;
  }

  @Override
  public void close() throws IOException {
    (member == null ? buffered : member).close();
  }
}
