package gems.basis;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;
import java.io.Serializable;

/**
 * The functions Φ on N nodes that atoms are built from, applied without being stored as a matrix.
 * They are an orthonormal basis, except in a {@link LocalBasis}, which has one for each region.
 */
public interface Basis extends Serializable {
  /** The number of nodes. */
  int size();

  /** The number of functions, which are the rows of the atoms. */
  default int functionCount() {
    return size();
  }

  /** The orthonormal basis in which the coder of such atoms takes and gives signals. */
  default Basis forSignals() {
    return this;
  }

  /** The coefficients Φᵀy of signals that lie one after another, in a new array. */
  float[] analyse(float[] signals);

  /** The signals Φz of coefficients that lie one after another, in a new array. */
  float[] synthesise(float[] coefficients);

  /** The signals ΦAX at the nodes, one after another. */
  default float[] combine(SparseColumns atoms, SparseColumns codes) {
    return synthesise(atoms.times(codes));
  }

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
    if (!arrays.has("rank")) {
      return new HaarBasis(tree);
    }
    LearnedBasis learned =
        new LearnedBasis(tree, arrays.ints("rank")[0], arrays.floats("rotations"));
    return arrays.has("limits") || arrays.has("firstAtoms")
        ? LocalBasis.fromArrays(learned, arrays)
        : learned;
  }
}
