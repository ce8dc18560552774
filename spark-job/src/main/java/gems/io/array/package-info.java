/**
 * Arrays of several dimensions in NetCDF files, and what the CF conventions say of them.
 *
 * <p>May use: data, graph, io.fs, io.text.
 */
package gems.io.array;
