/**
 * The format of a model folder and its commit protocol, on any {@link gems.store.StoreFolder}.
 *
 * <p>May use: data, settings, linalg, graph, basis, model.
 */
package gems.store;
