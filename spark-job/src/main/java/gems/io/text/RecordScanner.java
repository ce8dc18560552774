package gems.io.text;

import gems.io.fs.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits UTF-8 text into records and cells, as RFC 4180 with any line ends and with blanks allowed
 * around a cell. A space as delimiter means any run of blanks.
 *
 * <p>Cells stay bytes in one buffer, so a number is read without a String, and the offset of each
 * record is known, which splitting a file among executors needs. The tests hold it to univocity.
 */
public final class RecordScanner implements Closeable {
  private static final int INCOMPLETE = -1;

  private final TextFile file;
  private final InputStream in;
  private final byte delimiter;
  private final boolean wholeFile;
  private byte[] buffer = new byte[1 << 18];
  private long base;
  private int start;
  private int position;
  private int limit;
  private boolean ended;
  private boolean quoting = true;

  /** Where each cell begins and ends, with its quotes. */
  private int[] bounds = new int[64];

  private int count;
  private boolean multiline;

  /**
   * Reads a stream that stands at {@code offset} of a file.
   *
   * @param wholeFile false if the stream may end within a record, which is then left out
   */
  public RecordScanner(
      TextFile file, InputStream in, long offset, char delimiter, boolean wholeFile) {
    this.file = file;
    this.in = in;
    this.base = offset;
    this.delimiter = (byte) delimiter;
    this.wholeFile = wholeFile;
  }

  /** Takes quotes as ordinary characters. */
  public RecordScanner withoutQuotes() {
    quoting = false;
    return this;
  }

  /** Moves past the next line end, whatever the quotes. */
  public void skipLine() throws IOException {
    while (has() && !isLineEnd(buffer[position])) {
      position++;
    }
    if (has() && buffer[position++] == '\r' && has() && buffer[position] == '\n') {
      position++;
    }
  }

  private boolean has() throws IOException {
    if (position == limit && !ended) {
      fill();
    }
    return position < limit;
  }

  /** Moves to the next record, blank ones included. */
  public boolean next() throws IOException {
    while (has()) {
      start = position;
      int end = split();
      if (end != INCOMPLETE) {
        position = end;
        return true;
      }
      if (ended) {
        break;
      }
      fill();
    }
    return false;
  }

  private void fill() throws IOException {
    int kept = limit - position;
    if (kept >= Limits.LINE_BYTES) {
      throw file.tooLong(base + position);
    }
    boolean grow = kept > buffer.length / 4 && buffer.length < Limits.LINE_BYTES;
    byte[] target = grow ? new byte[buffer.length * 2] : buffer;
    System.arraycopy(buffer, position, target, 0, kept);
    buffer = target;
    base += position;
    position = 0;
    limit = kept + in.readNBytes(buffer, kept, buffer.length - kept);
    ended = limit < buffer.length;
  }

  /** Finds the cells of the record at {@link #start}, and returns where the next one begins. */
  private int split() {
    byte[] bytes = buffer;
    int end = limit;
    byte separator = delimiter;
    byte alternative = separator == ' ' ? (byte) '\t' : separator;
    count = 0;
    multiline = false;
    for (int i = start; ; i++) {
      i = afterBlanks(i);
      int from = i;
      int to;
      if (i < end && bytes[i] == '"' && quoting) {
        to = afterQuoted(i);
        if (to == INCOMPLETE) {
          return INCOMPLETE;
        }
        i = separator == ' ' ? to : afterBlanks(to);
        if (i < end && bytes[i] != separator && bytes[i] != alternative && !isLineEnd(bytes[i])) {
          throw file.refuse(offset(), "cell %d has text after its closing quote.", count + 1);
        }
      } else {
        i = afterText(i);
        for (byte b;
            i < end
                && (b = bytes[i]) != separator
                && (b > '\r' || (b != alternative && !isLineEnd(b))); ) {
          i++;
        }
        to = i;
        while (to > from && isBlank(bytes[to - 1])) {
          to--;
        }
      }
      if (i == end && !(ended && wholeFile)) {
        return INCOMPLETE;
      }
      if (separator != ' ' || to > from || count == 0) {
        add(from, to);
      }
      if (i == end) {
        return end;
      }
      if (isLineEnd(bytes[i])) {
        return i + (bytes[i] == '\r' && i + 1 < end && bytes[i + 1] == '\n' ? 2 : 1);
      }
    }
  }

  /** Skips to the first delimiter or control character, or to within a word of the end. */
  private int afterText(int from) {
    int i = from;
    for (; i + Long.BYTES <= limit; i += Long.BYTES) {
      long word = PackedBytes.at(buffer, i);
      long found = PackedBytes.equalTo(word, delimiter) | PackedBytes.below(word, '\r' + 1);
      if (found != 0) {
        return i + PackedBytes.first(found);
      }
    }
    return i;
  }

  private int afterBlanks(int from) {
    int i = from;
    while (i < limit && isBlank(buffer[i])) {
      i++;
    }
    return i;
  }

  /** A quote within quotes is doubled, or follows a backslash as Spark writes it. */
  private int afterQuoted(int opening) {
    for (int i = opening + 1; i < limit; i++) {
      multiline |= isLineEnd(buffer[i]);
      if (buffer[i] == '"') {
        int after = i + 1 < limit ? buffer[i + 1] : '\n';
        boolean escaped = buffer[i - 1] == '\\' && !endsCell(i + 1);
        if (after == '"') {
          i++;
        } else if (!escaped) {
          return i + 1;
        }
      }
    }
    if (ended && wholeFile) {
      throw file.refuse(offset(), "the quote that opens cell %d is never closed.", count + 1);
    }
    return INCOMPLETE;
  }

  private boolean endsCell(int at) {
    return at >= limit || buffer[at] == delimiter || isLineEnd(buffer[at]);
  }

  private void add(int from, int to) {
    if (2 * count == bounds.length) {
      if (count >= Limits.COLUMNS) {
        throw file.refuse(offset(), "more columns than the limit of %,d.", Limits.COLUMNS);
      }
      bounds = Arrays.copyOf(bounds, 2 * Math.min(2 * count, Limits.COLUMNS));
    }
    bounds[2 * count] = from;
    bounds[2 * count++ + 1] = to;
  }

  private boolean isBlank(byte b) {
    return b == ' ' || (b == '\t' && delimiter != '\t');
  }

  private static boolean isLineEnd(byte b) {
    return b == '\n' || b == '\r';
  }

  /** The offset of this record. */
  public long offset() {
    return base + start;
  }

  /** The offset of the next record. */
  public long end() {
    return base + position;
  }

  /** The number of cells. */
  public int count() {
    return count;
  }

  /** The number of cells up to the last that is not empty. */
  public int extent() {
    int extent = count;
    while (extent > 0 && isEmpty(extent - 1)) {
      extent--;
    }
    return extent;
  }

  /** Whether a quoted cell of this record holds a line break. */
  public boolean multiline() {
    return multiline;
  }

  public boolean isEmpty(int cell) {
    return bounds[2 * cell + 1] - bounds[2 * cell] == 2 * quote(cell);
  }

  public boolean startsWithDigit() {
    return !isEmpty(0) && Character.isDigit((char) buffer[bounds[0] + quote(0)]);
  }

  public boolean isQuoted(int cell) {
    return quote(cell) > 0;
  }

  /** Whether nothing but empty rows follows this record. */
  public boolean isLast() {
    return ended
        && IntStream.range(position, limit)
            .allMatch(i -> buffer[i] <= ' ' || buffer[i] == delimiter);
  }

  private int quote(int cell) {
    return quoting && bounds[2 * cell] < bounds[2 * cell + 1] && buffer[bounds[2 * cell]] == '"'
        ? 1
        : 0;
  }

  /** See {@link DecimalMark#parsePlain}. */
  public double plainNumber(int cell, DecimalMark mark) {
    int quote = quote(cell);
    return mark.parsePlain(buffer, bounds[2 * cell] + quote, bounds[2 * cell + 1] - quote);
  }

  /** A cell without its quotes, or else without the blanks around it. */
  public String text(int cell) {
    int quote = quote(cell);
    int from = bounds[2 * cell] + quote;
    int length = bounds[2 * cell + 1] - quote - from;
    String text = new String(buffer, from, length, StandardCharsets.UTF_8);
    if (text.indexOf('\ufffd') >= 0) {
      try {
        StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(buffer, from, length));
      } catch (CharacterCodingException e) {
        throw file.refuse(
            offset(),
            "cell %d is not UTF-8. Mend it, or give --encoding if the whole file is in another.",
            cell + 1);
      }
    }
    if (quote == 0) {
      return CellText.trimmed(text);
    }
    if (text.indexOf('"') < 0) {
      return text;
    }
    boolean doubled = text.replace("\"\"", "").indexOf('"') < 0;
    return text.replace(doubled ? "\"\"" : "\\\"", "\"");
  }

  /** All cells. */
  public List<String> texts() {
    return IntStream.range(0, count).mapToObj(this::text).toList();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
