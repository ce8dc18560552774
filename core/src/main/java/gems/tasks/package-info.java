/**
 * What a model is used for: approximating, denoising, filling and scoring.
 *
 * <p>May use: data, quality, settings, linalg, graph, basis, coding, model, gaussian, time,
 * spacetime.
 */
package gems.tasks;
