package gems.io.store;

import gems.io.fs.Location;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The checksums of stored models, in the form that {@code sha256sum} prints. */
final class Sha256 {
  private Sha256() {}

  static String of(byte[] bytes) {
    return HexFormat.of().formatHex(start().digest(bytes));
  }

  /** Reads a file to its end. */
  static String ofFile(StoreFolder folder, String name) throws IOException {
    MessageDigest digest = start();
    try (InputStream stream = new DigestInputStream(folder.open(name), digest)) {
      stream.transferTo(OutputStream.nullOutputStream());
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /** Writes a file, and returns the checksum of what was sent to it. */
  static String writing(StoreFolder folder, String name, Location.Content content)
      throws IOException {
    MessageDigest digest = start();
    folder.write(name, stream -> content.writeTo(new DigestOutputStream(stream, digest)));
    return HexFormat.of().formatHex(digest.digest());
  }

  private static MessageDigest start() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java runtime has SHA-256.", e);
    }
  }
}
