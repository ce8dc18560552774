package gems.linalg;

/**
 * One thread's rough copy of a pursuit's state, which lists the atoms by the most that each could
 * gain.
 *
 * <p>A large pursuit waits for memory, not for arithmetic. So rows of the Gram matrix and the
 * directions are <em>packed</em> here: 16 bits a number, in fixed point from −1 to 1, two to a
 * float. The caller says how wrong that may have made the state, and checks the leaders exactly.
 */
public interface Screen {
  /** The most by which packing changes a number, with room for the rounding of floats. */
  double PACKING_ERROR = 1.7e-5;

  /** Whether there is a screen beside these kernels. Plain loops would gain nothing from one. */
  static boolean suits(Kernels kernels) {
    return !(kernels instanceof PlainKernels);
  }

  /**
   * A screen for so many atoms, a multiple of {@link Kernels#TILE}, and directions. A thread can
   * use only its latest one.
   */
  static Screen of(int atoms, int directions) {
    return VectorScreen.create(atoms, directions);
  }

  /** Packs a number for each atom into half as many floats, which may be the row's first half. */
  void pack(float[] row, float[] out, int from);

  /**
   * Starts on a signal.
   *
   * @param lengths the atoms' squared lengths; infinite for one that must not be listed
   */
  void begin(float[] correlations, int from, float[] lengths);

  /**
   * Takes a step, as {@link Kernels#addDirection} and {@link Kernels#project} do, from a packed
   * row.
   *
   * @param correlationError the most by which any correlation is wrong after this step
   * @param lengthError the same for the squared lengths
   */
  void advance(
      float[] row,
      int from,
      float[] weights,
      int step,
      float gain,
      float shrink,
      float correlationError,
      float lengthError);

  /**
   * The most promising atom not yet listed in this step, or −1 if none could have a squared
   * correlation over squared length of {@code bar}.
   */
  int next(double bar);

  /** Keeps an atom that this step listed out of the later steps of this signal. */
  void exclude(int atom);
}
