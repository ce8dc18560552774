package gems.model;

import java.io.Serializable;

/**
 * One entry of a model's history. Errors are RMSE in the user's units, of the atoms that the
 * iteration started from.
 *
 * @param number counted from 1
 * @param heldOutError NaN where no signals were held out
 * @param event what else happened, such as a new graph; usually empty
 */
public record Iteration(int number, double error, double heldOutError, String event)
    implements Serializable {}
