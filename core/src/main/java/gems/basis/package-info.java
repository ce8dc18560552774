/**
 * The tree of a graph, and the graph-Haar and learned bases on it.
 *
 * <p>May use: data, linalg, graph.
 */
package gems.basis;
