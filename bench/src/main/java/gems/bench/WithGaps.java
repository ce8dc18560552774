package gems.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;

/** Copies a generated .npy file with a fifth of its cells missing: {@code WithGaps FROM TO}. */
public final class WithGaps {
  /** Where the file gives its header's length, in two bytes. The floats follow that header. */
  private static final int LENGTH_AT = 8;

  private WithGaps() {}

  /** Writes the copy. */
  public static void main(String[] arguments) throws IOException {
    ByteBuffer file =
        ByteBuffer.wrap(Files.readAllBytes(Path.of(arguments[0]))).order(ByteOrder.LITTLE_ENDIAN);
    SplittableRandom random = new SplittableRandom(1);
    int first = LENGTH_AT + Short.BYTES + file.getShort(LENGTH_AT);
    for (int at = first; at < file.limit(); at += Float.BYTES) {
      if (random.nextInt(5) == 0) {
        file.putFloat(at, Float.NaN);
      }
    }
    Files.write(Path.of(arguments[1]), file.array());
  }
}
