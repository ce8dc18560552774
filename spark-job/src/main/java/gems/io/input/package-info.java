/**
 * Tables to signals, codes, nodes and edges.
 *
 * <p>May use: data, quality, settings, model, linalg, graph, io.fs, io.text, io.table, io.sql,
 * time.
 */
package gems.io.input;
