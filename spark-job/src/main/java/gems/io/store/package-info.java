/**
 * Model folders and checkpoints.
 *
 * <p>May use: data, settings, linalg, graph, basis, model, io.fs.
 */
package gems.io.store;
