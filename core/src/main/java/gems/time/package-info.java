/**
 * The time axis: the order and spacing of the rows, and the length of a cycle.
 *
 * <p>May use: data, settings.
 */
package gems.time;
