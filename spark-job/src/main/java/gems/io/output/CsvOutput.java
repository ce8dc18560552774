package gems.io.output;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.univocity.parsers.csv.CsvWriter;
import com.univocity.parsers.csv.CsvWriterSettings;
import gems.io.table.NonDataLines;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** Writes rows as UTF-8 CSV. A number has the fewest digits that read back as the same value. */
public final class CsvOutput {

  private final CsvWriter quoter;
  private final boolean floats;

  public CsvOutput(boolean floats) {
    this.floats = floats;
    CsvWriterSettings settings = new CsvWriterSettings();
    settings.trimValues(false);
    settings.setQuoteAllFields(true);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    settings.setMaxCharsPerColumn(-1);
    quoter = new CsvWriter(settings);
  }

  public void write(Iterator<Object[]> rows, OutputStream out) throws IOException {
    Writer writer = new OutputStreamWriter(out, StandardCharsets.UTF_8);
    StringBuilder lines = new StringBuilder();
    while (rows.hasNext()) {
      for (Object cell : rows.next()) {
        append(cell, lines);
      }
      lines.setCharAt(lines.length() - 1, '\n');
      if (lines.length() > 1 << 14) {
        writer.append(lines);
        lines.setLength(0);
      }
    }
    writer.append(lines).flush();
  }

  private void append(@Nullable Object cell, StringBuilder line) {
    if (cell instanceof double[] values) {
      for (double value : values) {
        if (floats) {
          append((float) value, line);
        } else {
          append(value, line);
        }
      }
    } else if (cell instanceof Double value) {
      append(value.doubleValue(), line);
    } else if (cell instanceof Float value) {
      append(value.floatValue(), line);
    } else if (cell instanceof String text) {
      String guarded = CellText.guarded(text);
      line.append(isPlain(guarded) ? guarded : quoter.writeRowToString(new String[] {guarded}))
          .append(',');
    } else {
      line.append(cell == null ? "" : cell).append(',');
    }
  }

  private static void append(float value, StringBuilder line) {
    line.append(value == 0 ? "0" : NumberOutput.toString(value, true)).append(',');
  }

  /** NaN is spelled out, since a row of empty cells would be read as no row. */
  private static void append(double value, StringBuilder line) {
    line.append(Double.isNaN(value) ? "NaN" : CellText.of(value)).append(',');
  }

  /** Whether text needs no quotes, whichever delimiter a reader or a spreadsheet guesses. */
  private static boolean isPlain(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c == ',' || c == '"' || c == ';' || c == '|') {
        return false;
      }
    }
    return text.isEmpty()
        || !(NonDataLines.needsQuotes(text)
            || CellText.isPadding(text.charAt(0))
            || CellText.isPadding(text.charAt(text.length() - 1)));
  }
}
