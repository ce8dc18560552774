/**
 * The Spark ML stages: estimators and models that code, fill and denoise, and an evaluator.
 *
 * <p>May use: data, quality, settings, linalg, graph, basis, model, tasks, train, io.fs, io.text,
 * io.input, io.store, spark, time.
 */
package gems.ml;
