/**
 * What is odd in raw signals: wild cells, codes for "no value", and stuck or empty nodes.
 *
 * <p>May use: data.
 */
package gems.quality;
