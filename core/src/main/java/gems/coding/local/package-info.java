/**
 * Sparse coding over local atoms, in time linear in the size of the graph.
 *
 * <p>May use: data, linalg, basis, coding.
 */
package gems.coding.local;
