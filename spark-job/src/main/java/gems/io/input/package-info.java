/**
 * Tables to signals, nodes and edges.
 *
 * <p>May use: data, settings, graph, io.fs, io.text, io.table.
 */
package gems.io.input;
