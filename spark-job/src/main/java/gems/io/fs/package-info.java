/**
 * Paths on Hadoop's file systems, size limits, and writes that are whole or absent.
 *
 * <p>May use: data.
 */
package gems.io.fs;
