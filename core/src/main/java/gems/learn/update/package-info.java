/**
 * The distributed atom update: statistics from the executors, and the sweep on the driver.
 *
 * <p>May use: data, settings, linalg, coding, learn.
 */
package gems.learn.update;
