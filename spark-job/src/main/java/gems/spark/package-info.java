/**
 * {@code Partitions} on Spark's executors, and the memory plan.
 *
 * <p>May use: data, settings, linalg, graph, basis, coding, coding.local, model, learn.update,
 * learn.local, tasks, train, compare.
 */
package gems.spark;
