package gems.bench;

import gems.linalg.SparseColumns;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Matrices as files of little-endian 32-bit numbers, which bench/peers/exchange.py also reads. */
final class CodingFiles {
  private CodingFiles() {}

  static float[] readFloats(Path file) throws IOException {
    ByteBuffer bytes = read(file);
    float[] values = new float[bytes.remaining() / Float.BYTES];
    bytes.asFloatBuffer().get(values);
    return values;
  }

  static void writeFloats(Path file, float[] values) throws IOException {
    ByteBuffer bytes = allocate(values.length);
    bytes.asFloatBuffer().put(values);
    Files.write(file, bytes.array());
  }

  /** The layout is rows, columns, starts, indices and values. */
  static SparseColumns readColumns(Path file) throws IOException {
    ByteBuffer bytes = read(file);
    int rows = bytes.getInt();
    int[] starts = new int[bytes.getInt() + 1];
    int[] indices = new int[(bytes.remaining() / Integer.BYTES - starts.length) / 2];
    float[] values = new float[indices.length];
    bytes.asIntBuffer().get(starts).get(indices);
    bytes.asFloatBuffer().get(starts.length + indices.length, values);
    return new SparseColumns(rows, starts, indices, values);
  }

  static void writeColumns(Path file, SparseColumns matrix) throws IOException {
    int integers = 2 + matrix.starts().length + matrix.indices().length;
    ByteBuffer bytes = allocate(integers + matrix.values().length);
    bytes
        .asIntBuffer()
        .put(matrix.rows())
        .put(matrix.columns())
        .put(matrix.starts())
        .put(matrix.indices());
    bytes.asFloatBuffer().put(integers, matrix.values());
    Files.write(file, bytes.array());
  }

  /** For the Java side alone, and for one build of it. */
  static void writeObject(Path file, Serializable value) throws IOException {
    try (ObjectOutputStream out =
        new ObjectOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
      out.writeObject(value);
    }
  }

  static <T> T readObject(Path file, Class<T> type) throws IOException {
    try (ObjectInputStream in =
        new ObjectInputStream(new BufferedInputStream(Files.newInputStream(file)))) {
      return type.cast(in.readObject());
    } catch (ClassNotFoundException e) {
      throw new IOException("Another build wrote " + file + ". Delete its folder.", e);
    }
  }

  private static ByteBuffer read(Path file) throws IOException {
    return ByteBuffer.wrap(Files.readAllBytes(file)).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static ByteBuffer allocate(int numbers) {
    return ByteBuffer.allocate(Math.multiplyExact(numbers, Float.BYTES))
        .order(ByteOrder.LITTLE_ENDIAN);
  }
}
