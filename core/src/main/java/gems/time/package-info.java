/**
 * The time axis: the order and spacing of the rows, the length of a cycle, and overlapping
 * stretches.
 *
 * <p>May use: data, settings.
 */
package gems.time;
