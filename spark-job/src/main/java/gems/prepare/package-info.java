/**
 * Timed events to signals on a grid.
 *
 * <p>May use: data, graph, io.fs, io.text, io.table, io.input, io.output.
 */
package gems.prepare;
