package gems.io.input;

import gems.io.table.Table;
import java.util.Arrays;
import java.util.List;

/**
 * How the first file's columns are taken, by their names.
 *
 * @param nodeColumns empty unless cells give the ids
 * @param valueColumns empty unless the layout is long
 */
public record ColumnUse(
    SignalOptions.Layout layout,
    List<String> labelColumns,
    List<String> nodeColumns,
    List<String> valueColumns) {
  static List<String> names(Table table, int[] columns) {
    return Arrays.stream(columns).mapToObj(table.columns()::get).toList();
  }
}
