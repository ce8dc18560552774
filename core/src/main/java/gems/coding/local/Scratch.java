package gems.coding.local;

import gems.linalg.Kernels;
import gems.linalg.ShortlistKernels;
import gems.linalg.Workspace;

/** The buffers of one thread's pursuits, and the terms of the one that is running. */
final class Scratch {
  private static final Workspace STATES = new Workspace();
  private static final Workspace TILES = new Workspace();

  final LocalGram gram;
  final Kernels kernels;
  final ShortlistKernels loops;
  final float[] panel;
  final Survey survey;
  final Shortlist shortlist;

  /** Each signal's inner product with every atom, and where those of the present one begin. */
  float[] correlations = {};

  int from;

  /** What is added to the diagonal of the Gram matrix. */
  float shift;

  /** A squared correlation up to this is the rounding of the signal's floats. */
  float noise;

  private float[] large = {};

  Scratch(LocalGram gram, boolean recursive) {
    this.gram = gram;
    kernels = gram.kernels;
    loops = kernels.shortlists();
    panel = gram.basis.bases().newPanel();
    survey = new Survey(this, recursive);
    shortlist = new Shortlist(this, recursive);
  }

  /** Correlates the first signals of the analysed panel. */
  void correlate(int count) {
    if (correlations.length < (long) count * gram.atoms.columns()) {
      correlations = new float[Math.multiplyExact(count, gram.atoms.columns())];
    }
    gram.correlate(panel, count, correlations);
  }

  /** Where a direction begins in a pursuit's state, as {@link Kernels} lays that out. */
  static int direction(int number, int stride) {
    return Kernels.ORIGIN + (2 + number) * stride;
  }

  /** Room for a pursuit's state. It holds litter, and the next call may return it again. */
  float[] state(int directions, int stride) {
    int length = direction(directions, stride);
    float[] state = large.length >= length ? large : STATES.floats(length);
    large = state.length == length ? state : large;
    return state;
  }

  /** The same for a second state, one tile wide. */
  float[] tile(int directions) {
    return TILES.floats(direction(directions, Kernels.TILE));
  }
}
