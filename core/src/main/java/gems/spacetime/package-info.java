/**
 * The model of space and time, and its fit: cycles, the dictionary's modes, a Markov field, and the
 * gates that weigh their estimates. It works on one stretch of time, with an array for each node.
 *
 * <p>May use: data, linalg, graph, basis, model, time.
 */
package gems.spacetime;
