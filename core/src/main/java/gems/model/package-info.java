/**
 * What is learned and stored.
 *
 * <p>May use: data, settings, linalg, graph, basis, coding, coding.local.
 */
package gems.model;
