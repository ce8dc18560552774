/**
 * {@code Partitions} on Spark's executors, and the memory plan.
 *
 * <p>May use: data, settings, graph, coding, model, learn.update, train, compare.
 */
package gems.spark;
