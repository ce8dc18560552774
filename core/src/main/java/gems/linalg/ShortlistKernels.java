package gems.linalg;

/**
 * The inner loops of a pursuit that surveys all atoms now and then, and picks from a shortlist.
 *
 * <p>A <i>survey</i> is an array with each atom's correlation from {@link Kernels#ORIGIN} on, and
 * its weight a fixed distance further. An atom's <i>key</i> is the bits of its weight times its
 * squared correlation, with the lowest of them replaced by the atom's number over {@link #BUCKETS}.
 * A shortlist's state is one {@link Kernels#TILE} wide, and laid out as {@link Kernels} says.
 */
public interface ShortlistKernels {
  /** A row of the Gram matrix is one zero, and then chunks of so many atoms in a run. */
  int CHUNK = 16;

  /** Atom j competes in bucket j modulo this. */
  int BUCKETS = 256;

  /** The most rows that {@link #subtract} takes at once. */
  int BUNDLE = 4;

  /**
   * Takes multiples of some chunks of rows from the correlations, and adds multiples of their
   * squares to the weights.
   *
   * @param multiples a {@link #BUNDLE} of the first kind, and then one of the second
   * @param atoms the first atom of each chunk
   * @param distance to the weights; 0 leaves them alone
   */
  void subtract(
      float[][] rows,
      int count,
      float[] multiples,
      int[] atoms,
      int first,
      int end,
      float[] survey,
      int distance);

  /**
   * Raises each bucket to the keys of its atoms in a run. It may read two chunks on either side.
   *
   * @param mask the bits of a key that say which atom it is
   * @param buckets has one more place, which is raised to each key that loses its bucket
   * @return the largest of those keys; 0 if none is positive
   */
  int fold(float[] survey, int distance, int first, int end, int mask, int[] buckets);

  /**
   * Finds a tile of atoms in a row. An atom that is in none of the runs gets place 0.
   *
   * @param runs three numbers for each: its first atom, the one after its last, and what it adds to
   *     an atom to give its place
   */
  void locate(int[] atoms, int[] runs, int firstRun, int endRun, int[] places);

  /**
   * Makes some directions of a state, as {@link Kernels#addDirection} does from rows that lie in
   * their places, and takes their squares from the lengths.
   */
  void addDirections(float[][] weights, int first, int end, float[] state);

  /**
   * With u the tile of a state at {@code from}, subtracts {@code gain} · u from the correlations.
   *
   * @param recursive whether a squared correlation counts over its squared length. An atom of
   *     infinite length never counts.
   * @return the best atom, to five digits; the lowest among equals
   */
  int project(float[] state, int from, float gain, boolean recursive);
}
