/**
 * Tables to signals, codes, nodes and edges.
 *
 * <p>May use: data, quality, settings, model, linalg, graph, io.fs, io.text, io.table, time.
 */
package gems.io.input;
