/**
 * The one learning loop, and the interfaces of the parts that plug into it.
 *
 * <p>May use: data, settings, linalg, graph, basis, coding, model.
 */
package gems.learn;
