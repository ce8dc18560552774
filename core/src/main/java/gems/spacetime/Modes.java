package gems.spacetime;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;

/**
 * The dictionary in time: z = Ux + s + e. Each mode, a column of U, is a sum of the atoms of one
 * region, and is zero outside it. Each coefficient in x, and each node's slow term in s, follows a
 * first-order autoregression of its own, and e is white.
 *
 * @param shapes U, a row for each node
 * @param persistence the correlation of successive steps: for each mode, and then for each node
 * @param variance of the same
 * @param white the variance of e at each node
 */
record Modes(SparseColumns shapes, float[] persistence, float[] variance, float[] white)
    implements Serializable {
  int count() {
    return shapes.columns();
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .withPart("shapes", shapes.toArrays())
        .with("persistence", persistence)
        .with("variance", variance)
        .with("white", white);
  }

  static Modes fromArrays(NamedArrays arrays) {
    return new Modes(
        SparseColumns.fromArrays(arrays.part("shapes")),
        arrays.floats("persistence"),
        arrays.floats("variance"),
        arrays.floats("white"));
  }
}
