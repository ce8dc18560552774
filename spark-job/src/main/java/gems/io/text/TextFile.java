package gems.io.text;

import gems.data.BadInputException;
import gems.data.Log;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.SequenceInputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A text file as UTF-8, whatever it was saved in. Offsets count those bytes, after any byte-order
 * mark.
 *
 * @param mark the length of the byte-order mark
 */
public record TextFile(InputFile file, String encoding, int mark) implements Serializable {
  private static final int HEAD_BYTES = 256 << 10;
  private static final char REPLACEMENT = '\ufffd';
  private static final String STORED_REPLACEMENT = "\u00ef\u00bf\u00bd";
  private static final int HEAD_LINES = 3;
  private static final int TITLE_BYTES = 4096;
  private static final List<Map.Entry<String, String>> MARKS =
      List.of(
          Map.entry("\u00ef\u00bb\u00bf", "UTF-8"),
          Map.entry("\u00ff\u00fe\0\0", "UTF-32LE"),
          Map.entry("\0\0\u00fe\u00ff", "UTF-32BE"),
          Map.entry("\u00ff\u00fe", "UTF-16LE"),
          Map.entry("\u00fe\u00ff", "UTF-16BE"));

  /**
   * The first lines of a file.
   *
   * @param complete whether they are all of it; if not, the last line may be cut
   */
  public record Head(List<byte[]> pieces, boolean complete) {
    public InputStream open() {
      return new SequenceInputStream(
          Collections.enumeration(pieces.stream().map(ByteArrayInputStream::new).toList()));
    }
  }

  /** Finds the encoding. What the file shows of itself wins over the one that the user gave. */
  public static TextFile of(InputFile file, @Nullable String given, Log log) throws IOException {
    String start = file.start(HEAD_BYTES);
    for (Map.Entry<String, String> mark : MARKS) {
      if (start.startsWith(mark.getKey())) {
        return new TextFile(file, mark.getValue(), mark.getKey().length());
      }
    }
    int[] zeros = new int[2];
    for (int i = start.indexOf(0); i >= 0; i = start.indexOf(0, i + 1)) {
      zeros[i % 2]++;
    }
    if (Math.abs(zeros[0] - zeros[1]) > start.length() / 4) {
      return new TextFile(file, zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE", 0);
    }
    if (zeros[0] + zeros[1] > 0) {
      throw file.location()
          .refuse("holds NUL bytes, so it is not CSV, Parquet, NetCDF, NumPy or Matrix Market.");
    }
    String decoded =
        new String(start.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    int whole = start.length() < HEAD_BYTES ? decoded.length() : decoded.length() - 1;
    long broken =
        decoded.chars().limit(whole).filter(c -> c == REPLACEMENT).count()
            - (start.length() - start.replace(STORED_REPLACEMENT, "").length())
                / STORED_REPLACEMENT.length();
    long sound = decoded.chars().filter(c -> c >= 0x80).count() - broken;
    // UTF-8 with a stray byte stays UTF-8, so that the line is named and no other letter is spoilt.
    boolean unicode = broken <= sound;
    if (given != null && (broken > 0 || sound == 0)) {
      return new TextFile(file, charset(given).name(), 0);
    }
    if (!unicode) {
      log.say(
          "%s is not UTF-8, and is read as windows-1252. If its letters come out wrong, give --encoding.",
          file.location());
    }
    return new TextFile(file, unicode ? "UTF-8" : "windows-1252", 0);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw BadInputException.of(
          "--encoding: '%s' is not known. Examples are windows-1250, ISO-8859-15 and Shift_JIS.",
          name);
    }
  }

  /** Whether reading can start anywhere at no cost. */
  public boolean seekable() {
    return !file.gzip() && encoding.equals("UTF-8");
  }

  @SuppressWarnings("deprecation")
  public // The builder is missing from older Spark's commons-io.
  InputStream open(long offset) throws IOException {
    if (encoding.equals("UTF-8")) {
      return file.open(mark + offset);
    }
    InputStream in =
        new ReaderInputStream(
            new InputStreamReader(file.open(mark), encoding), StandardCharsets.UTF_8, 1 << 14);
    in.skipNBytes(offset);
    return in;
  }

  /** Reads enough for a title, a header and a few rows, however wide they are. */
  public Head head() throws IOException {
    List<byte[]> pieces = new ArrayList<>();
    long offset = 0;
    long lineStart = 0;
    int lines = 0;
    byte last = 0;
    try (InputStream in = open(0)) {
      while (lines < HEAD_LINES) {
        byte[] piece = in.readNBytes(HEAD_BYTES);
        pieces.add(piece);
        if (piece.length < HEAD_BYTES) {
          return new Head(pieces, true);
        }
        for (byte b : piece) {
          offset++;
          if (b == '\n' || b == '\r') {
            lines += offset > TITLE_BYTES && (b == '\r' || last != '\r') ? 1 : 0;
            lineStart = offset;
          }
          last = b;
        }
        if (offset - lineStart > Limits.LINE_BYTES) {
          throw tooLong(lineStart);
        }
      }
    }
    return new Head(pieces, false);
  }

  BadInputException tooLong(long offset) {
    return refuse(
        offset,
        "longer than the limit of %d MB, or a quote is never closed.",
        Limits.LINE_BYTES >> 20);
  }

  /** An error that names the line at an offset. */
  public BadInputException refuse(long offset, String format, Object... arguments) {
    return BadInputException.of(
        "%s: %s", place(offset), String.format(Locale.ROOT, format, arguments));
  }

  /** Names the line at an offset. It reads the file up to there, so it is for errors only. */
  public String place(long offset) {
    long line = 1;
    byte[] buffer = new byte[1 << 16];
    byte last = 0;
    try (InputStream in = open(0)) {
      for (long left = offset; left > 0; left -= buffer.length) {
        int read = in.readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
        for (int i = 0; i < read; last = buffer[i++]) {
          line += buffer[i] == '\r' || (buffer[i] == '\n' && last != '\r') ? 1 : 0;
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file.location() + ", line " + line;
  }
}
