/**
 * The HTML report and its charts.
 *
 * <p>May use: data, settings, linalg, graph, basis, model, tasks, train, compare, io.text,
 * io.input, io.output, spark, time.
 */
package gems.report;
