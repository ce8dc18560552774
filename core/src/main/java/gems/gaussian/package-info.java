/**
 * Gaussian models of the signals: factors, a Markov field, and exemplars.
 *
 * <p>May use: data, linalg, graph, model.
 */
package gems.gaussian;
