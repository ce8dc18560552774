/**
 * CSV, Parquet, NumPy and Matrix Market files as tables.
 *
 * <p>May use: data, linalg, io.fs, io.text.
 */
package gems.io.table;
