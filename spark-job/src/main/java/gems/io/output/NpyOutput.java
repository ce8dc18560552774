package gems.io.output;

import gems.io.fs.Location;
import gems.io.table.NpyTable;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Iterator;

/** Writes rows of numbers as a NumPy array of float64 or float32. */
final class NpyOutput {
  private static final int HEADER_BYTES = 128;

  private NpyOutput() {}

  /** Writes the data of some rows. */
  static void writeRows(Iterator<Object[]> rows, boolean floats, OutputStream out)
      throws IOException {
    while (rows.hasNext()) {
      for (Object cell : rows.next()) {
        double[] values =
            cell instanceof double[] array
                ? array
                : new double[] {cell == null ? Double.NaN : ((Number) cell).doubleValue()};
        ByteBuffer bytes =
            ByteBuffer.allocate(values.length * (floats ? Float.BYTES : Double.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN);
        for (double value : values) {
          if (floats) {
            bytes.putFloat((float) value);
          } else {
            bytes.putDouble(value);
          }
        }
        out.write(bytes.array());
      }
    }
  }

  /**
   * Other file systems cannot go back to the header, so for them the file is made locally first.
   */
  static void write(Location target, int width, boolean floats, Location.Content data)
      throws IOException {
    if (target.isLocal()) {
      target.writeLocal(
          draft -> {
            draft.create().close();
            make(draft.local(), width, floats, data);
          });
      return;
    }
    Path spool = Files.createTempFile("gems", ".npy");
    try {
      make(spool, width, floats, data);
      target.write(out -> Files.copy(spool, out));
    } finally {
      Files.deleteIfExists(spool);
    }
  }

  /** The header comes last, since it holds the number of rows. */
  private static void make(Path file, int width, boolean floats, Location.Content data)
      throws IOException {
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file), 1 << 16)) {
      out.write(new byte[HEADER_BYTES]);
      data.writeTo(out);
    }
    int bytes = floats ? Float.BYTES : Double.BYTES;
    long rows = (Files.size(file) - HEADER_BYTES) / bytes / width;
    String start =
        NpyTable.MAGIC
            + "\1\0"
            + (char) (HEADER_BYTES - 10)
            + "\0{'descr': '<f"
            + bytes
            + "', 'fortran_order': False, 'shape': ("
            + rows
            + ", "
            + width
            + "), }";
    String header = start + " ".repeat(HEADER_BYTES - 1 - start.length()) + "\n";
    Files.write(file, header.getBytes(StandardCharsets.ISO_8859_1), StandardOpenOption.WRITE);
  }
}
