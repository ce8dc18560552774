/**
 * CSV, Parquet, NumPy, NetCDF and Matrix Market files as tables.
 *
 * <p>May use: data, linalg, graph, io.fs, io.text, io.array.
 */
package gems.io.table;
