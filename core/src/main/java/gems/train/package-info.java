/**
 * From raw signals to a finished model: defaults, held-out signals, tuning and warm starts.
 *
 * <p>May use: data, quality, settings, linalg, graph, basis, coding, model, learn, learn.local,
 * learn.update, learn.polynomial, regularise, gaussian, tasks, time, spacetime.
 */
package gems.train;
