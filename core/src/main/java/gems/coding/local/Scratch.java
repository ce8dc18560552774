package gems.coding.local;

import static gems.linalg.Kernels.WIDTH;

import gems.linalg.PanelKernels;
import java.util.stream.IntStream;

/** The buffers of one thread's pursuits, and the terms of the one that is running. */
final class Scratch {
  final LocalGram gram;
  final PanelKernels kernels;
  final Arena arena = new Arena();
  final float[] panel;

  /** The present correlations of a run of groups, and the largest of each group. */
  final float[] run;

  final float[] tops;

  /** A number for each atom of a support. */
  float[] products = {};

  float[] components = {};
  float[] direction = {};
  int[] identity = {};

  /** Each signal's inner product for every slot, and where those of the present one begin. */
  float[] correlations = {};

  int from;

  /** What is added to the diagonal of the Gram matrix. */
  float shift;

  /** A squared correlation up to this is the rounding of the signal's floats. */
  float noise;

  Scratch(LocalGram gram) {
    this.gram = gram;
    kernels = gram.kernels.panels();
    panel = gram.bases.newPanel();
    run = new float[gram.slots()];
    tops = new float[gram.slots() / WIDTH];
  }

  /** Correlates the first signals of the analysed panel. */
  void correlate(int count) {
    if (correlations.length < (long) count * gram.slots()) {
      correlations = new float[Math.multiplyExact(count, gram.slots())];
    }
    gram.correlate(panel, count, correlations);
  }

  /** Makes room for a support. */
  void holdSupport(int atoms) {
    if (identity.length < atoms) {
      products = new float[atoms];
      components = new float[atoms];
      direction = new float[atoms];
      identity = IntStream.range(0, atoms).toArray();
    }
  }
}
