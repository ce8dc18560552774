package gems.io.text;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a text file, where the file does not show it. Null is "find out".
 *
 * @param encoding of a file that is not Unicode
 * @param decimal the mark for a file whose numbers leave it open
 * @param skipLines lines before the header
 * @param missing further cells that mean "no value"
 * @param multiline whether quoted cells may hold line breaks, so that the file cannot be split
 * @param ragged whether a short row lacks its last cells, and cells without a column are stray
 * @param mixedLabels whether the first column may hold words among its numbers or times, so that a
 *     word there is no sign of a note
 */
public record ReadOptions(
    @Nullable String encoding,
    DecimalMark decimal,
    @Nullable Character delimiter,
    @Nullable Integer skipLines,
    @Nullable Boolean header,
    List<String> missing,
    boolean multiline,
    boolean ragged,
    boolean mixedLabels) {

  /** Everything is found from the file. */
  public static final ReadOptions DEFAULT =
      new ReadOptions(null, DecimalMark.UNKNOWN, null, null, null, List.of(), false);

  /** The options for a file with even rows and plain labels. */
  public ReadOptions(
      @Nullable String encoding,
      DecimalMark decimal,
      @Nullable Character delimiter,
      @Nullable Integer skipLines,
      @Nullable Boolean header,
      List<String> missing,
      boolean multiline) {
    this(encoding, decimal, delimiter, skipLines, header, missing, multiline, false, false);
  }

  /** For a file whose labels were copied from elsewhere, and may be anything. */
  public ReadOptions withMixedLabels() {
    return new ReadOptions(
        encoding, decimal, delimiter, skipLines, header, missing, multiline, ragged, true);
  }

  /** The options that also hold for the nodes and edges beside the main file. */
  public ReadOptions regional() {
    return new ReadOptions(encoding, decimal, null, null, null, List.of(), false, ragged, false);
  }
}
