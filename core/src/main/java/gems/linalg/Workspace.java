package gems.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * An array for each thread to work in, whose element {@link Kernels#ORIGIN} starts a cache line.
 *
 * <p>A vector that straddles two lines costs two loads, and Java has no way to ask for alignment.
 * But G1 puts an array of more than half a region at the start of one, and never moves it. So the
 * arrays are made that large, and kept. Under another collector they are merely slower.
 */
public final class Workspace {
  private static final int KEPT_LENGTH = keptLength();

  private final ThreadLocal<float[]> kept = ThreadLocal.withInitial(() -> new float[KEPT_LENGTH]);

  /** At least so many numbers, of any value. This thread's next call may return them again. */
  public float[] floats(int length) {
    return length <= KEPT_LENGTH ? kept.get() : new float[length];
  }

  private static int keptLength() {
    try {
      HotSpotDiagnosticMXBean flags =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return (int) (Long.parseLong(flags.getVMOption("G1HeapRegionSize").getValue()) / 2)
          / Float.BYTES;
    } catch (LinkageError | RuntimeException e) {
      return 0;
    }
  }
}
