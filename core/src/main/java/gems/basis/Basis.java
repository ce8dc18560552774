package gems.basis;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;

/** An orthonormal basis Φ of the signals on N nodes, applied without being stored as a matrix. */
public interface Basis extends Serializable {
  /** The number of nodes, and of functions. */
  int size();

  /** The coefficients Φᵀy of signals that lie one after another, in a new array. */
  float[] analyse(float[] signals);

  /** The signals Φz of coefficients that lie one after another, in a new array. */
  float[] synthesise(float[] coefficients);

  /** Φ itself, a column a function and a row a node. A tree gives O(N log N) entries. */
  SparseColumns functions();

  /** The numbers that a model needs to store this basis. */
  long storedNumbers();

  /** The stored form. */
  NamedArrays toArrays();

  /** Reads the stored form. */
  static Basis fromArrays(NamedArrays arrays) {
    if (arrays.has("size")) {
      return new IdentityBasis(arrays.ints("size")[0]);
    }
    Tree tree = Tree.fromArrays(arrays.part("tree"));
    return arrays.has("rank")
        ? new LearnedBasis(tree, arrays.ints("rank")[0], arrays.floats("rotations"))
        : new HaarBasis(tree);
  }
}
