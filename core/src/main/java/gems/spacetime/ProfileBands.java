package gems.spacetime;

import gems.linalg.Dense;

/**
 * Splits the nodes' profiles into six parts that add up to them: what lies along a few patterns
 * over the nodes and what does not, each as slow, middling and fast changes within the cycle. Noise
 * is spread evenly over these parts and a true profile is not, so each can be shrunk by itself.
 */
final class ProfileBands {
  static final int COUNT = 6;

  private final int size;
  private final int slots;
  private final int rank;
  private final float[] patterns;
  private final float[] transposed;

  /** Takes orthonormal patterns over the nodes, one after another. */
  ProfileBands(int size, int slots, float[] patterns) {
    this.size = size;
    this.slots = slots;
    this.patterns = patterns;
    rank = patterns.length / size;
    transposed = new float[patterns.length];
    for (int i = 0; i < patterns.length; i++) {
      transposed[i % size * rank + i / size] = patterns[i];
    }
  }

  /** The parts of profiles that lie node after node. */
  float[][] split(float[] profiles) {
    float[][] own = inTime(profiles);
    float[][] shared = inTime(Dense.times(patterns, profiles, rank, slots, size));
    float[][] parts = new float[COUNT][];
    for (int band = 0; band < own.length; band++) {
      parts[band] = Dense.times(transposed, shared[band], size, slots, rank);
      Dense.axpy(-1, parts[band], 0, own[band], 0, profiles.length);
      parts[own.length + band] = own[band];
    }
    return parts;
  }

  private float[][] inTime(float[] profiles) {
    float[] fast = profiles.clone();
    float[] middling = smooth(profiles, Math.max(1, slots / 64));
    float[] slow = smooth(middling, Math.max(2, slots / 12));
    Dense.axpy(-1, middling, 0, fast, 0, fast.length);
    Dense.axpy(-1, slow, 0, middling, 0, fast.length);
    return new float[][] {slow, middling, fast};
  }

  /** A triangular mean around the cycle, which reaches so many slots to each side. */
  private float[] smooth(float[] profiles, int reach) {
    float[] smooth = new float[profiles.length];
    int width = reach + 1;
    double[] once = new double[slots + 2 * width];
    double[] twice = new double[once.length];
    double share = 1.0 / (width * width);
    for (int start = 0; start < profiles.length; start += slots) {
      int slot = Math.floorMod(-reach, slots);
      for (int i = 2; i < once.length; i++) {
        once[i] = once[i - 1] + profiles[start + slot];
        twice[i] = twice[i - 1] + once[i];
        slot = slot + 1 == slots ? 0 : slot + 1;
      }
      for (int s = 0; s < slots; s++) {
        smooth[start + s] =
            (float) (share * (twice[s + 2 * width] - 2 * twice[s + width] + twice[s]));
      }
    }
    return smooth;
  }
}
