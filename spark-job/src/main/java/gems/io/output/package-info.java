/**
 * Results and exported matrices, as files.
 *
 * <p>May use: data, linalg, graph, basis, model, io.fs, io.text, io.table, io.sql, io.input.
 */
package gems.io.output;
