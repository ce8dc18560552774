/**
 * The linear rivals, and the comparison of all methods on one data set.
 *
 * <p>May use: data, quality, settings, linalg, graph, model, learn, tasks, train, time.
 */
package gems.compare;
