/**
 * The polynomial graph dictionary, a rival, as an atom update.
 *
 * <p>May use: data, settings, linalg, graph, coding, learn.
 */
package gems.learn.polynomial;
