/**
 * The commands.
 *
 * <p>May use: data, quality, settings, linalg, graph, model, tasks, train, compare, io.fs, io.text,
 * io.table, io.input, io.output, io.store, prepare, spark, report, time.
 */
package gems.cli;
