package gems.io.table;

import gems.data.BadInputException;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.RecordScanner;
import gems.io.text.TextFile;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** The rows that begin within a range of bytes, without blank lines, notes and repeated headers. */
final class CsvRows implements Table.Rows {
  /**
   * How a file is to be read.
   *
   * @param cells the place in a record of each column, ascending
   * @param start the offset of the first row
   * @param keyed whether the first cells are numbers or times, so that words there mark a note
   * @param named whether a row that equals the header cannot be data
   * @param uneven how rows of another width are taken
   */
  record Format(
      TextFile text,
      char delimiter,
      DecimalMark mark,
      Set<String> missing,
      List<String> columns,
      int[] cells,
      long start,
      boolean keyed,
      boolean named,
      UnevenRows uneven)
      implements Serializable {}

  private final Format format;
  private final RecordScanner records;
  private final int[] cells;
  private final int width;
  private final int needed;
  private final long end;
  private final boolean headerStartsWithDigit;
  private boolean first;

  CsvRows(Format format, Table.Slice slice, int[] wanted) throws IOException {
    this.format = format;
    cells = format.cells();
    width = cells.length == 0 ? 0 : cells[cells.length - 1] + 1;
    needed = format.uneven().needed(Arrays.stream(wanted).map(c -> cells[c] + 1).max().orElse(0));
    end = slice.to();
    headerStartsWithDigit =
        format.named() && width > 0 && format.columns().get(0).matches("(?s)\\d.*");
    first = slice.from() == format.start();
    long from = first ? slice.from() : slice.from() - 1;
    records =
        new RecordScanner(format.text(), format.text().open(from), from, format.delimiter(), true);
    if (!first) {
      records.skipLine();
    }
  }

  @Override
  public boolean next() throws IOException {
    while (records.end() < end && records.next()) {
      if (records.multiline() && records.end() > end) {
        throw format
            .text()
            .refuse(records.offset(), "a quoted cell holds a line break. Give --multiline.");
      }
      int extent = records.extent();
      if (extent > 0 && !isAside(extent)) {
        checkWidth(extent);
        first = false;
        return true;
      }
    }
    return false;
  }

  private boolean isAside(int extent) {
    if (extent > 1 && records.startsWithDigit() && !headerStartsWithDigit) {
      return false;
    }
    String start = records.text(0);
    if (NonDataLines.isNote(
        start,
        records.isQuoted(0),
        extent,
        records.count() < width,
        format.keyed(),
        records::isLast)) {
      return true;
    }
    if (!format.named()
        || extent != width
        || (cells[0] == 0 && !start.equals(format.columns().get(0)))) {
      return false;
    }
    return IntStream.range(0, cells.length)
        .allMatch(column -> text(column).equals(format.columns().get(column)));
  }

  private void checkWidth(int extent) {
    if (records.count() < needed || (extent > width && !isStray(width))) {
      throw format
          .text()
          .refuse(
              records.offset(),
              "has %d cells, but the table has %d columns. If %s, give --ragged.%s",
              extent > width ? extent : records.count(),
              width,
              extent > width ? "its last cells can be left out" : "it lacks only its last cells",
              first
                  ? " If the header or the delimiter was mistaken, give --skip-lines or --delimiter."
                  : "");
    }
    for (int cell = 0, column = 0; cells.length < width && cell < Math.min(width, extent); cell++) {
      if (cells[column] == cell) {
        column++;
      } else if (!records.isEmpty(cell) && !isStray(cell)) {
        throw format
            .text()
            .refuse(
                records.offset(),
                "column %d has a value, but no name. Name it, or give --ragged to leave it out.",
                cell + 1);
      }
    }
  }

  private boolean isStray(int cell) {
    return format.uneven().isStray(records.text(cell));
  }

  @Override
  public String text(int column) {
    return cells[column] < records.count() ? CellText.unguarded(records.text(cells[column])) : "";
  }

  @Override
  public double numberOrInvalid(int column) {
    if (cells[column] >= records.count()) {
      return Double.NaN;
    }
    double plain = records.plainNumber(cells[column], format.mark());
    if (plain != DecimalMark.INVALID) {
      return plain;
    }
    String cell = CellText.trimmed(records.text(cells[column]));
    return format.missing().contains(cell) ? Double.NaN : format.mark().parse(cell);
  }

  @Override
  public double number(int column) {
    double value = numberOrInvalid(column);
    if (Double.isInfinite(value)) {
      throw whyNot(column, value);
    }
    return value;
  }

  private BadInputException whyNot(int column, double value) {
    String cell = records.text(cells[column]);
    String cause =
        value == DecimalMark.AMBIGUOUS
            ? " may have a decimal mark or a thousands separator. Give --decimal point or --decimal comma."
            : DecimalMark.isNumber(cell)
                ? " has another decimal mark than the rest of the file."
                : " is not a finite number."
                    + (cell.chars().anyMatch(Character::isDigit)
                        ? ""
                        : " In signals or events, --missing can take it for no value.");
    return refuse(column, CellText.shown(cell) + cause);
  }

  @Override
  public String place() {
    return format.text().place(records.offset());
  }

  @Override
  public BadInputException refuse(int column, String cause) {
    return BadInputException.of(
        "%s, column %d (%s): %s",
        place(), cells[column] + 1, CellText.shown(format.columns().get(column)), cause);
  }

  @Override
  public void close() throws IOException {
    records.close();
  }
}
