package gems.io.fs;

import gems.data.BadInputException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.lang.ref.SoftReference;
import java.nio.channels.SeekableByteChannel;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.fs.FSDataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of one file, unpacked if it is gzip, or of one member of a zip archive. The driver
 * keeps a file's first bytes while it has room, so that finding the format and the layout opens it
 * once.
 */
public final class InputFile implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int KEPT_BYTES = 512 << 10;

  /**
   * A member of a zip archive.
   *
   * @param offset of its stored bytes in the archive
   * @param size when unpacked
   */
  public record Member(long offset, long size, boolean deflated, long crc)
      implements Serializable {}

  private final Location location;
  private final long length;
  private final boolean packed;
  private final @Nullable Member member;
  private final transient @Nullable SoftReference<byte[]> kept;

  private InputFile(
      Location location,
      long length,
      boolean packed,
      @Nullable Member member,
      @Nullable SoftReference<byte[]> kept) {
    this.location = location;
    this.length = length;
    this.packed = packed;
    this.member = member;
    this.kept = kept;
  }

  /** Tells gzip by its content, since browsers unpack a download and keep its name. */
  public static InputFile of(Location location, long length) throws IOException {
    try (InputStream in = location.open()) {
      byte[] start = in.readNBytes((int) Math.min(length, KEPT_BYTES));
      boolean gzip = start.length > 1 && start[0] == 0x1f && start[1] == (byte) 0x8b;
      return new InputFile(location, length, gzip, null, new SoftReference<>(start));
    }
  }

  /** Names a source that is no file, and gives its size. It cannot be opened. */
  public static InputFile standingFor(Location source, long length) {
    return new InputFile(source, length, false, null, null);
  }

  /** A member of this archive, which takes {@code stored} bytes in it. */
  public InputFile member(Member chosen, long stored) {
    return new InputFile(location, stored, chosen.deflated(), chosen, kept);
  }

  public Location location() {
    return location;
  }

  /** The number of bytes as stored. */
  public long length() {
    return length;
  }

  /** Whether the content must be unpacked, and so can be read only from its start. */
  public boolean gzip() {
    return packed;
  }

  /** The first bytes, each as one character. */
  public String start(int count) throws IOException {
    try (InputStream in = open(0)) {
      return new String(in.readNBytes(count), StandardCharsets.ISO_8859_1);
    }
  }

  /** The bytes as they are stored. */
  public FSDataInputStream stored() {
    byte[] start = kept == null ? null : kept.get();
    return new FSDataInputStream(
        new StoredBytes(
            location,
            member == null ? 0 : member.offset(),
            length,
            start == null ? new byte[0] : start));
  }

  /** The same, for a library that reads here and there. */
  public SeekableByteChannel channel() {
    return new StoredChannel(stored(), length);
  }

  /** The content from an offset on. Packed content must be unpacked up to there. */
  public InputStream open(long offset) throws IOException {
    FSDataInputStream stored = stored();
    if (!packed) {
      stored.seek(offset);
      return stored;
    }
    InputStream unpacked = new UnpackedBytes(location, stored, member);
    try {
      unpacked.skipNBytes(offset);
      return unpacked;
    } catch (IOException | BadInputException e) {
      unpacked.close();
      if (e instanceof EOFException) {
        throw location.refuse("the data is cut short.");
      }
      throw e;
    }
  }
}
