/**
 * The library interface of GEMS: dictionary learning in one process, without Spark.
 *
 * <p>This package and {@code gems.ml} are the supported Java interface. Public classes elsewhere
 * are public only so that GEMS's own packages can reach them, and may change in any release.
 *
 * <p>May use: data, settings, linalg, graph, basis, model, store, quality, tasks, train, time,
 * spacetime.
 */
package gems.api;
