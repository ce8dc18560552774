/**
 * Sparse and dense arithmetic; the only package that calls Breeze, netlib or the Vector API.
 *
 * <p>May use: data.
 */
package gems.linalg;
