/**
 * Sparse coding over fixed atoms.
 *
 * <p>May use: data, linalg.
 */
package gems.coding;
