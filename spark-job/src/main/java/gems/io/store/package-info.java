/**
 * Model folders and checkpoints on Hadoop's file systems.
 *
 * <p>May use: data, model, store, io.fs.
 */
package gems.io.store;
