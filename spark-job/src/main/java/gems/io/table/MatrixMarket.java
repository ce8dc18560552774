package gems.io.table;

import gems.io.fs.Limits;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.RecordScanner;
import gems.io.text.TextFile;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The Matrix Market format. It has no ids, so ours go into comments, which other readers skip: one
 * {@code %node ID} for each row, URL-encoded.
 *
 * @param size of the square matrix
 * @param ids empty unless the comments give them
 */
public record MatrixMarket(int size, List<String> ids) {
  public static final String BANNER = "%%MatrixMarket";
  public static final String NODE = "%node";

  /** Takes an entry of a matrix, counted from 0. */
  public interface Entries {
    void add(int row, int column, double value);
  }

  public static boolean isBanner(String start) {
    return start.replace("\0", "").toLowerCase(Locale.ROOT).contains("%matrixmarket");
  }

  /** Reads an adjacency matrix: coordinate or array, general or symmetric. */
  public static MatrixMarket read(TextFile file, Entries entries) throws IOException {
    try (RecordScanner lines =
        new RecordScanner(file, file.open(0), 0, ' ', true).withoutQuotes()) {
      String banner = lines.next() ? String.join(" ", lines.texts()).toLowerCase(Locale.ROOT) : "";
      if (!banner.matches(
          "%+matrixmarket matrix (coordinate (pattern|real|double|integer)|array (real|double|integer)) (general|symmetric)")) {
        throw file.refuse(
            0,
            "a graph is a real, integer or pattern matrix, general or symmetric, but this is %s.",
            CellText.shown(banner));
      }
      boolean dense = banner.contains("array");
      List<String> ids = new ArrayList<>();
      if (!advance(file, lines, ids) || lines.count() != (dense ? 2 : 3)) {
        throw file.refuse(lines.offset(), "the size of the matrix is missing.");
      }
      int size = whole(file, lines, 0, 1, Limits.NODES, "the number of rows");
      whole(file, lines, 1, size, size, "the number of columns of a square matrix");
      boolean triangle = banner.endsWith("symmetric");
      long count =
          !dense
              ? whole(file, lines, 2, 0, Limits.EDGES, "the number of entries")
              : triangle ? size * (size + 1L) / 2 : (long) size * size;
      int cells = dense ? 1 : banner.contains("pattern") ? 2 : 3;
      int row = 0;
      int column = 0;
      for (long entry = 0; entry < count; entry++) {
        if (!advance(file, lines, ids)) {
          throw file.file()
              .location()
              .refuse("declares %,d entries, but ends after %,d.", count, entry);
        }
        if (lines.count() != cells) {
          throw file.refuse(
              lines.offset(), "an entry has %d numbers, not %d.", cells, lines.count());
        }
        double weight = cells == 2 ? 1 : weight(file, lines, cells - 1);
        if (!dense) {
          entries.add(
              whole(file, lines, 0, 1, size, "the row") - 1,
              whole(file, lines, 1, 1, size, "the column") - 1,
              weight);
        } else if (weight != 0) {
          entries.add(row, column, weight);
        }
        if (++row == size) {
          column++;
          row = triangle ? column : 0;
        }
      }
      if (advance(file, lines, ids)) {
        throw file.refuse(lines.offset(), "more entries than the %,d declared.", count);
      }
      return new MatrixMarket(size, ids.size() == size ? ids : List.of());
    }
  }

  private static boolean advance(TextFile file, RecordScanner lines, List<String> ids)
      throws IOException {
    while (lines.next()) {
      String first = lines.text(0);
      if (first.equals(NODE) && lines.count() == 2 && ids.size() <= Limits.NODES) {
        try {
          ids.add(URLDecoder.decode(lines.text(1), StandardCharsets.UTF_8));
        } catch (IllegalArgumentException e) {
          throw file.refuse(lines.offset(), "the node id is not URL-encoded.");
        }
      } else if (!first.isEmpty() && !first.startsWith("%")) {
        return true;
      }
    }
    return false;
  }

  private static int whole(
      TextFile file, RecordScanner line, int cell, int least, int most, String what) {
    double value = line.plainNumber(cell, DecimalMark.POINT);
    if (value != Math.rint(value) || value < least || value > most) {
      throw file.refuse(
          line.offset(),
          "%s must be %s, not %s.",
          what,
          least == most ? least : String.format(Locale.ROOT, "from %d to %,d", least, most),
          CellText.shown(line.text(cell)));
    }
    return (int) value;
  }

  private static double weight(TextFile file, RecordScanner line, int cell) {
    double value = line.plainNumber(cell, DecimalMark.POINT);
    if (value == DecimalMark.INVALID && !line.text(cell).contains(",")) {
      value = DecimalMark.POINT.parse(line.text(cell));
    }
    if (!(value >= 0 && value < DecimalMark.INVALID)) {
      throw file.refuse(
          line.offset(),
          "the weight %s is negative or not a finite number.",
          CellText.shown(line.text(cell)));
    }
    return value;
  }
}
