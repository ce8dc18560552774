package gems.io.input;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which cells of a table count, as the user says.
 *
 * @param ignoredColumns names, or numbers counted from 1
 * @param where conditions that a row must meet; null for all rows
 * @param merge how several values for one cell become one; null to refuse them
 */
public record RowRules(List<String> ignoredColumns, @Nullable String where, @Nullable Merge merge) {
  /** Every cell counts. */
  public static final RowRules NONE = new RowRules(List.of(), null, null);

  /** What stands for several values. */
  public enum Merge {
    MEAN,
    SUM
  }
}
