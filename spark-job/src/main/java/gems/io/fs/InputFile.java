package gems.io.fs;

import gems.data.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.hadoop.fs.FSDataInputStream;

/**
 * The bytes of one file, unpacked if it is gzip.
 *
 * @param length as stored
 */
public record InputFile(Location location, long length, boolean gzip) implements Serializable {
  /** Tells gzip by its content, since browsers unpack a download and keep its name. */
  public static InputFile of(Location location, long length) throws IOException {
    try (InputStream in = location.open()) {
      return new InputFile(location, length, in.read() == 0x1f && in.read() == 0x8b);
    }
  }

  /** The first bytes, each as one character. */
  public String start(int count) throws IOException {
    try (InputStream in = open(0)) {
      return new String(in.readNBytes(count), StandardCharsets.ISO_8859_1);
    }
  }

  /** The content from an offset on. Gzip must be unpacked up to there. */
  public InputStream open(long offset) throws IOException {
    FSDataInputStream stored = location.open();
    try {
      if (!gzip) {
        stored.seek(offset);
        return stored;
      }
      InputStream unpacked = new Unpacked(stored);
      unpacked.skipNBytes(offset);
      return unpacked;
    } catch (IOException | RuntimeException e) {
      stored.close();
      if (gzip && (e instanceof EOFException || e instanceof ZipException)) {
        throw damaged();
      }
      throw e;
    }
  }

  private BadInputException damaged() {
    return location.refuse("the gzip data is damaged or cut short.");
  }

  private final class Unpacked extends GZIPInputStream {
    private final FSDataInputStream stored;
    private long produced;

    Unpacked(FSDataInputStream stored) throws IOException {
      super(stored, 1 << 16);
      this.stored = stored;
    }

    @Override
    public int read(byte[] bytes, int offset, int count) throws IOException {
      try {
        int read = super.read(bytes, offset, count);
        produced += Math.max(read, 0);
        if (produced > Limits.FREE_BYTES && produced / Limits.EXPANSION > stored.getPos()) {
          throw location.refuse(
              "unpacks to more than %d MB and %d times its size, which is the limit. If it is real data, unpack it first.",
              Limits.FREE_BYTES >> 20, Limits.EXPANSION);
        }
        return read;
      } catch (EOFException | ZipException e) {
        throw damaged();
      }
    }
  }
}
