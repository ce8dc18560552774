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
 */
public record ReadOptions(
    @Nullable String encoding,
    DecimalMark decimal,
    @Nullable Character delimiter,
    @Nullable Integer skipLines,
    @Nullable Boolean header,
    List<String> missing,
    boolean multiline) {

  /** Everything is found from the file. */
  public static final ReadOptions DEFAULT =
      new ReadOptions(null, DecimalMark.UNKNOWN, null, null, null, List.of(), false);

  /** The options that also hold for the nodes and edges beside the main file. */
  public ReadOptions regional() {
    return new ReadOptions(encoding, decimal, null, null, null, List.of(), false);
  }
}
