package gems.io.table;

import gems.data.Log;
import gems.io.table.CsvHead.Line;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.TextFile;
import java.io.Serializable;
import java.util.List;

/**
 * Which rows of another width than the header's are plain enough to read. A short row may have lost
 * a cell in its middle, and a long one may have a number split in two, so neither is read where
 * that could move a value that is needed.
 *
 * @param filled the cells up to the last that has a value in any of the first rows
 * @param mostFit whether most of those rows end within the header
 * @param ragged whether the user says that rows are uneven only at their ends
 */
record UnevenRows(int filled, boolean mostFit, boolean ragged) implements Serializable {
  static UnevenRows of(List<Line> rows, int width, boolean ragged) {
    List<Line> fitting = rows.stream().filter(row -> row.extent() <= width).toList();
    boolean anyWhole = rows.stream().anyMatch(row -> row.cells().size() >= width);
    return new UnevenRows(
        anyWhole ? rows.stream().mapToInt(Line::extent).max().orElse(width) : width,
        2 * fitting.size() >= rows.size(),
        ragged);
  }

  /** The cells that a row must have, if the first {@code wanted} are asked for. */
  int needed(int wanted) {
    return ragged ? 0 : Math.min(wanted, filled);
  }

  /** Whether a cell that has no column can be left out. */
  boolean isStray(String cell) {
    return ragged || (mostFit && !DecimalMark.isNumber(cell));
  }

  /** Names the first short row, and the first stray cell. */
  void warn(List<Line> rows, CsvRows.Format format, Log log) {
    int[] cells = format.cells();
    int width = cells.length == 0 ? 0 : cells[cells.length - 1] + 1;
    TextFile text = format.text();
    List<Line> shorter = rows.stream().filter(row -> row.cells().size() < width).toList();
    if (!shorter.isEmpty()) {
      log.say(
          "Warning: %s ends before the column %s%s.",
          text.place(shorter.get(0).offset()),
          CellText.shown(format.columns().get(cells.length - 1)),
          others(shorter));
    }
    List<Line> longer =
        rows.stream()
            .filter(row -> row.extent() > width && isStray(row.cells().get(width)))
            .toList();
    if (!longer.isEmpty()) {
      Line first = longer.get(0);
      log.say(
          "Warning: %s has a cell without a column, %s%s. Such cells are left out.",
          text.place(first.offset()),
          CellText.shown(first.cells().get(first.extent() - 1)),
          others(longer));
    }
  }

  private static String others(List<Line> rows) {
    return rows.size() == 1 ? "" : ", like " + (rows.size() - 1) + " more of the first rows";
  }
}
