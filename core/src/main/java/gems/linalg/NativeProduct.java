package gems.linalg;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Matrix products by the system's BLAS. It is used only if it is a tuned one (the reference BLAS is
 * slower than our kernels) and the environment holds it to one thread, since each task has one core
 * and Java cannot set the number later.
 */
final class NativeProduct {
  private static final @Nullable BLAS ROUTINES = load();

  private NativeProduct() {}

  static boolean available() {
    return ROUTINES != null;
  }

  /** Sets the start of c. BLAS counts by columns, so it is asked for the transposed product. */
  static void multiply(MatrixProduct product, float[] c) {
    int columns = product.columns();
    int depth = product.depth();
    Objects.requireNonNull(ROUTINES)
        .sgemm(
            product.transposed() ? "T" : "N",
            "N",
            columns,
            product.rows(),
            depth,
            1,
            product.b(),
            product.fromB(),
            product.transposed() ? depth : columns,
            product.a(),
            product.fromA(),
            depth,
            0,
            c,
            0,
            columns);
  }

  private static @Nullable BLAS load() {
    Path libraries = Path.of("/proc/self/maps");
    boolean openBlas = oneThread("OPENBLAS_NUM_THREADS");
    boolean mkl = oneThread("MKL_NUM_THREADS");
    if (!(openBlas || mkl) || !Files.isReadable(libraries)) {
      return null;
    }
    try {
      BLAS routines = NativeBLAS.getInstance();
      String loaded = Files.readString(libraries, StandardCharsets.ISO_8859_1);
      boolean tuned =
          (openBlas && loaded.contains("openblas")) || (mkl && loaded.contains("libmkl"));
      return tuned ? routines : null;
    } catch (IOException | RuntimeException | LinkageError e) {
      return null;
    }
  }

  private static boolean oneThread(String variable) {
    return Stream.of(variable, "OMP_NUM_THREADS")
        .map(System::getenv)
        .filter(Objects::nonNull)
        .findFirst()
        .orElse("")
        .equals("1");
  }
}
