/**
 * Spark SQL's data sources and catalogue as tables.
 *
 * <p>May use: data, io.fs, io.text, io.table.
 */
package gems.io.sql;
