/**
 * Bytes to text, cells, numbers and times.
 *
 * <p>May use: data, io.fs.
 */
package gems.io.text;
