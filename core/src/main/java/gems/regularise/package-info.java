/**
 * Smoothness of atoms (α) and of codes (β), and the paper's exact Algorithm 1.
 *
 * <p>May use: data, settings, linalg, graph, basis, coding, learn, learn.update.
 */
package gems.regularise;
