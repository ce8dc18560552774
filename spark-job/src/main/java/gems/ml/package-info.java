/**
 * The Spark ML stages: an estimator, its model and an evaluator.
 *
 * <p>May use: data, quality, settings, linalg, graph, basis, model, tasks, train, io.fs, io.text,
 * io.input, io.store, spark, time.
 */
package gems.ml;
