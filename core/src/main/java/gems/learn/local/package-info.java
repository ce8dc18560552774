/**
 * Learning local atoms: how many each region gets, where they start, and their update.
 *
 * <p>May use: data, settings, linalg, basis, coding, learn, learn.update.
 */
package gems.learn.local;
