/**
 * Graphs from edges, places or signals, and learning a Laplacian.
 *
 * <p>May use: data, settings, linalg.
 */
package gems.graph;
