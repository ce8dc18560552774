package gems.prepare;

import gems.io.text.ReadOptions;
import org.jspecify.annotations.Nullable;

/**
 * What the user says about a file of events. Null is "find out".
 *
 * @param distinct a column whose distinct values are counted in place of the events
 * @param skipBad whether a row with an unreadable time or position is dropped, and not refused
 */
public record EventOptions(
    ReadOptions reading,
    @Nullable String timeColumn,
    @Nullable String latColumn,
    @Nullable String lonColumn,
    @Nullable String distinct,
    @Nullable String dateFormat,
    boolean skipBad) {}
