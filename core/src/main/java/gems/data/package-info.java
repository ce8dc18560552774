/**
 * Signals in blocks, the {@code Partitions} interface that all distributed work is written against,
 * seeds, and the error for bad input.
 *
 * <p>May use: nothing.
 */
package gems.data;
