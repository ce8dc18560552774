package gems.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Picks the kernels. The Vector API is far slower than plain loops wherever it is emulated. */
final class KernelChoice {
  static final Kernels BEST = choose();

  private KernelChoice() {}

  private static Kernels choose() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return fallback("the JVM was started without --add-modules=jdk.incubator.vector");
    }
    try {
      HotSpotDiagnosticMXBean flags =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      if (!Boolean.parseBoolean(flags.getVMOption("UseFMA").getValue())) {
        return fallback("the processor has no fused multiply-add");
      }
      if (Integer.parseInt(flags.getVMOption("TieredStopAtLevel").getValue()) < 4
          || !Boolean.parseBoolean(flags.getVMOption("UseCompiler").getValue())) {
        return fallback("the JVM's optimising compiler is off");
      }
      if (VectorKernels.lanes() < 4) {
        return fallback("the processor's vectors hold fewer than four floats");
      }
      return VectorKernels.create();
    } catch (LinkageError | RuntimeException e) {
      return fallback("this JVM's Vector API cannot be used: " + e);
    }
  }

  private static Kernels fallback(String reason) {
    return new PlainKernels("plain Java, because " + reason);
  }
}
