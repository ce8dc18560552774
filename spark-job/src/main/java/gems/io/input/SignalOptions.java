package gems.io.input;

import gems.io.text.ReadOptions;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user, or another file, says about the layout of signals. Null is "find out".
 *
 * @param labelColumn {@link #NONE} if every column is a node
 * @param absentIsZero whether a pair that a long file leaves out is zero, and not missing
 * @param knownIds node ids from a model, nodes or edges; empty if there are none
 * @param allKnown whether a column that is not among them cannot be a node
 */
public record SignalOptions(
    ReadOptions reading,
    @Nullable Layout layout,
    @Nullable String labelColumn,
    @Nullable String nodeColumn,
    @Nullable String valueColumn,
    boolean absentIsZero,
    List<String> knownIds,
    boolean allKnown,
    RowRules rows) {

  /** Everything is found from the file. */
  public static final SignalOptions DEFAULT =
      new SignalOptions(ReadOptions.DEFAULT, null, null, null, null, false, List.of(), false);

  /** Stands for no column. */
  static final String NONE = "none";

  /** A row is a signal, a cell of a signal, or a node. */
  public enum Layout {
    WIDE,
    LONG,
    COLUMNS
  }

  /** Options under which every cell counts. */
  public SignalOptions(
      ReadOptions reading,
      @Nullable Layout layout,
      @Nullable String labelColumn,
      @Nullable String nodeColumn,
      @Nullable String valueColumn,
      boolean absentIsZero,
      List<String> knownIds,
      boolean allKnown) {
    this(
        reading,
        layout,
        labelColumn,
        nodeColumn,
        valueColumn,
        absentIsZero,
        knownIds,
        allKnown,
        RowRules.NONE);
  }

  MissingMarkers markers() {
    return new MissingMarkers(reading.missing());
  }

  /** These options with the ids of another file. */
  public SignalOptions knowing(List<String> ids, boolean all) {
    return new SignalOptions(
        reading,
        layout,
        labelColumn,
        nodeColumn,
        valueColumn,
        absentIsZero,
        ids,
        all && !ids.isEmpty(),
        rows);
  }
}
