package gems.io.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which numbers of a file are the signals, where it holds several sets. Null is "the only one".
 *
 * @param format the name of a data source of Spark; null for our own readers
 * @param array an array of an .npz file, a NetCDF variable, or an array column of Parquet
 * @param channel one place along each axis that is neither time nor nodes
 * @param column the column of values, which also serves as {@code array}
 * @param knownIds node ids from a model, nodes or edges; empty if there are none
 */
public record Selection(
    @Nullable String format,
    @Nullable String array,
    @Nullable String channel,
    @Nullable String column,
    List<String> knownIds) {

  /** Everything is found from the file. */
  public static final Selection DEFAULT = of(null, null);

  /** The user's choice of an array and a channel. */
  public static Selection of(@Nullable String array, @Nullable String channel) {
    return new Selection(null, array, channel, null, List.of());
  }

  /** With the user's choice of a data source. */
  public Selection in(@Nullable String source) {
    return new Selection(source, array, channel, column, knownIds);
  }

  /** With what the other flags and files say. */
  public Selection with(@Nullable String valueColumn, List<String> ids) {
    return new Selection(format, array, channel, valueColumn, ids);
  }

  /** The name that the user gave, by either flag. */
  public @Nullable String name() {
    return array != null ? array : column;
  }
}
