package gems.tasks;

import java.io.Serializable;

/**
 * How unusual a signal is, and where.
 *
 * @param value −log₁₀ of the share of normal signals that are at least as unusual: 2 is one in a
 *     hundred. NaN for a signal without any observed cell
 * @param nodes the positions of the nodes most responsible, the worst first
 * @param deviations for each of them, the observed less the expected value, in the user's units
 */
public record Score(double value, int[] nodes, double[] deviations) implements Serializable {}
