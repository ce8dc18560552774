package gems.io.table;

import gems.data.BadInputException;
import gems.data.Log;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import gems.io.text.RecordScanner;
import gems.io.text.TextFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * What the first lines of a text table show.
 *
 * @param lines the header, or the first row if there is none, and then some rows
 * @param complete whether these are all the lines of the file
 */
record CsvHead(char delimiter, List<Line> lines, boolean complete) {
  /** On a tie the earlier wins, since commas are also found within numbers. */
  private static final String DELIMITERS = "\t;|,";

  private static final Pattern EXCEL_HINT = Pattern.compile("(?i)\"?sep=(.)\"?[\\r\\n]");
  private static final int SAMPLE_CELLS = 50_000;
  private static final int FEWEST_LINES = 4;

  /** A record that is not blank. */
  record Line(
      long offset, long end, List<String> cells, int extent, boolean multiline, boolean quoted) {
    String first() {
      return cells.get(0);
    }

    boolean isComment() {
      return !quoted && Stream.of("#", "%", "//").anyMatch(first()::startsWith);
    }
  }

  static CsvHead of(TextFile file, ReadOptions options, Log log) throws IOException {
    TextFile.Head head = file.head();
    Matcher hint =
        EXCEL_HINT.matcher(new String(head.open().readNBytes(10), StandardCharsets.UTF_8));
    boolean hinted = hint.lookingAt();
    int skipped = options.skipLines() != null ? options.skipLines() : hinted ? 1 : 0;
    char delimiter =
        options.delimiter() != null
            ? options.delimiter()
            : hinted ? hint.group(1).charAt(0) : findDelimiter(file, head, skipped);
    List<Line> lines = new ArrayList<>();
    boolean complete = false;
    long skippedRow = -1;
    try (RecordScanner records = open(file, head, delimiter, skipped)) {
      long cells = 0;
      long emptyRow = -1;
      while (!complete
          && lines.size() <= Table.SAMPLE_ROWS
          && (cells < SAMPLE_CELLS || lines.size() < FEWEST_LINES)) {
        complete = !records.next();
        if (!complete && records.extent() > 0) {
          lines.add(
              new Line(
                  records.offset(),
                  records.end(),
                  records.texts(),
                  records.extent(),
                  records.multiline(),
                  records.isQuoted(0)));
          cells += records.count();
          if (emptyRow >= 0
              && (DecimalMark.isNumber(records.text(0))
                  || DecimalMark.isMissing(records.text(0)))) {
            skippedRow = emptyRow;
          }
          emptyRow = -1;
        } else if (!complete && records.count() > 1) {
          emptyRow = records.offset();
        }
      }
    }
    if (lines.isEmpty()) {
      throw file.file()
          .location()
          .refuse(
              head.complete()
                  ? "the file is empty."
                  : "begins with nothing but blank lines, or a quote that is never closed.");
    }
    boolean headed = !Boolean.FALSE.equals(options.header());
    if (options.skipLines() == null) {
      lines.subList(0, afterTitles(lines, delimiter, headed)).clear();
      if (headed) {
        dropSecondHeader(file, lines, options, log);
      }
    }
    if (skippedRow > lines.get(0).end()) {
      log.say(
          "%s: a row of empty cells is skipped. A signal without any value needs a label, or NaN.",
          file.place(skippedRow));
    }
    return new CsvHead(delimiter, lines, complete && head.complete());
  }

  /** Of two lines without numbers above the data, one holds groups of columns, or units. */
  private static void dropSecondHeader(
      TextFile file, List<Line> lines, ReadOptions options, Log log) {
    if (lines.size() < 3
        || !isNames(lines.get(1))
        || isNames(lines.get(2))
        || lines.get(1).isComment()) {
      return;
    }
    Line top = lines.get(0);
    Line second = lines.get(1);
    if (second.cells().stream()
        .skip(1)
        .allMatch(cell -> DecimalMark.isMissing(cell) || options.missing().contains(cell))) {
      return;
    }
    if (isNames(top) && roles(second) > roles(top) && roles(second) > 1) {
      lines.remove(0);
    } else if (second.first().isEmpty() || Table.Kind.of(lines.get(2).first()) != Table.Kind.TEXT) {
      log.say("%s has no numbers, and is skipped as a row of units.", file.place(second.offset()));
      lines.set(
          0,
          new Line(
              top.offset(),
              second.end(),
              top.cells(),
              top.extent(),
              top.multiline(),
              top.quoted()));
      lines.remove(1);
    }
  }

  private static long roles(Line line) {
    return line.cells().stream()
        .limit(Table.NARROW)
        .filter(cell -> ColumnRole.NEEDED.stream().anyMatch(role -> role.isNamed(cell)))
        .count();
  }

  private static RecordScanner open(TextFile file, TextFile.Head head, char delimiter, int skipped)
      throws IOException {
    RecordScanner records = new RecordScanner(file, head.open(), 0, delimiter, head.complete());
    for (int line = 0; line < skipped; line++) {
      records.skipLine();
    }
    return records;
  }

  /** The delimiter that gives most lines the same number of cells, and more than one. */
  private static char findDelimiter(TextFile file, TextFile.Head head, int skipped)
      throws IOException {
    char best = ',';
    int most = 0;
    for (char delimiter : (DELIMITERS + " ").toCharArray()) {
      if (delimiter == ' ' && most > 0) {
        break;
      }
      if (head.pieces().stream().noneMatch(piece -> ArrayUtils.contains(piece, (byte) delimiter))) {
        continue;
      }
      List<Integer> counts = new ArrayList<>();
      try (RecordScanner records = open(file, head, delimiter, skipped)) {
        while (counts.size() < 200 && records.next()) {
          if (records.extent() > 0) {
            counts.add(records.count());
          }
        }
      } catch (BadInputException misplacedQuote) {
        // A wrong delimiter ends here. With the right one, reading the file reports it.
        counts.removeIf(count -> count == 1);
      }
      int usual = mode(counts);
      int agreeing = usual > 1 ? Collections.frequency(counts, usual) : 0;
      if (agreeing > most) {
        best = delimiter;
        most = agreeing;
      }
    }
    return best;
  }

  /** The most frequent number, and of those the largest. */
  private static int mode(List<Integer> counts) {
    return counts.stream()
        .collect(Collectors.groupingBy(count -> count, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** Skips comments, and lines that are narrower than the table and stand above its header. */
  private static int afterTitles(List<Line> lines, char delimiter, boolean headed) {
    int width =
        mode(
            lines.stream()
                .filter(line -> line.extent() > 1 && !line.isComment())
                .map(Line::extent)
                .toList());
    int first = 0;
    for (int i = 0; i + 1 < lines.size(); i++) {
      Line line = lines.get(i);
      Line next = lines.get(i + 1);
      int names = line.extent() - (delimiter == ' ' && line.first().equals("#") ? 1 : 0);
      if (line.isComment() && (names != width || next.isComment() || isNames(next))) {
        first = i + 1;
      } else if (line.extent() >= width) {
        return first < i && headed && mayBeHeader(line, next) ? i : first;
      } else if (first == i
          && line.extent() == 1
          && Table.Kind.of(line.first()) == Table.Kind.TEXT) {
        first = i + 1;
      }
    }
    return first;
  }

  private static boolean isNames(Line line) {
    return line.cells().stream()
        .limit(Table.NARROW)
        .allMatch(cell -> Table.Kind.of(cell) == Table.Kind.TEXT);
  }

  private static boolean mayBeHeader(Line line, Line next) {
    return !isNames(next) && (isNames(line) || ColumnRole.namesLabel(line.first()));
  }
}
