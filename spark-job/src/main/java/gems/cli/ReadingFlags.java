package gems.cli;

import gems.data.BadInputException;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that settle what a text file leaves open. */
final class ReadingFlags {
  private static final Map<String, String> DELIMITERS =
      Map.of("tab", "\t", "\\t", "\t", "space", " ", "comma", ",", "semicolon", ";");

  @Option(
      names = "--header",
      negatable = true,
      order = Help.READING + 10,
      description = "Whether the first line names the columns. Without it, nodes count from 0.")
  @Nullable Boolean header;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      order = Help.READING + 11,
      description = "Between cells: a character, tab or space. Default: found from the file.")
  @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "point|comma",
      order = Help.READING + 12,
      description = "The decimal mark, where a file leaves it open, as with 1,234.")
  @Nullable String decimal;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      order = Help.READING + 13,
      description = "Of files that are not Unicode. Default: windows-1252, with a warning.")
  @Nullable String encoding;

  @Option(
      names = "--skip-lines",
      paramLabel = "N",
      order = Help.READING + 14,
      description = "Lines above the header. Default: found from the file.")
  @Nullable Integer skipLines;

  @Option(
      names = "--missing",
      paramLabel = "TEXT",
      split = ",",
      order = Help.READING + 15,
      description = "Cells that mean no value, such as -999, beside empty, NA, NaN and null.")
  @Nullable List<String> missing;

  @Option(
      names = "--multiline",
      order = Help.READING + 16,
      description = "Quoted cells hold line breaks, though the first rows show none.")
  boolean multiline;

  @Option(
      names = "--ragged",
      order = Help.READING + 17,
      description = "A short row lacks its last cells, and cells without a column are left out.")
  boolean ragged;

  ReadOptions options() {
    if (skipLines != null && (skipLines < 0 || skipLines > 10_000)) {
      throw BadInputException.of("--skip-lines must be from 0 to 10000, not %d.", skipLines);
    }
    return new ReadOptions(
        encoding,
        decimalMark(),
        delimiterCharacter(),
        skipLines,
        header,
        missing == null ? List.of() : missing,
        multiline,
        ragged,
        false);
  }

  private DecimalMark decimalMark() {
    if (decimal == null) {
      return DecimalMark.UNKNOWN;
    }
    return switch (decimal.toLowerCase(Locale.ROOT)) {
      case "point", "." -> DecimalMark.POINT;
      case "comma", "," -> DecimalMark.COMMA;
      default -> throw BadInputException.of("--decimal must be point or comma, not '%s'.", decimal);
    };
  }

  private @Nullable Character delimiterCharacter() {
    if (delimiter == null) {
      return null;
    }
    String text = DELIMITERS.getOrDefault(delimiter.toLowerCase(Locale.ROOT), delimiter);
    if (!text.matches("[\\p{ASCII}&&[^\"\\r\\n]]")) {
      throw BadInputException.of(
          "--delimiter must be one ASCII character, tab or space, not '%s'.", delimiter);
    }
    return text.charAt(0);
  }
}
