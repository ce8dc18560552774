package gems.spark;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoSerializable;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;

/**
 * Carries a value between the processes of one job by Java serialisation, whichever serialiser the
 * job has: the Kryo that Spark ships cannot rebuild records.
 */
public final class SerialisedValue<T> implements Serializable, KryoSerializable {
  private static final long serialVersionUID = 1L;

  private T value;

  /** Wraps a serialisable value. */
  public SerialisedValue(T value) {
    this.value = value;
  }

  /** The value. */
  public T value() {
    return value;
  }

  @Override
  public void write(Kryo kryo, Output output) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream stream = new ObjectOutputStream(bytes)) {
      stream.writeObject(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    output.writeInt(bytes.size());
    output.writeBytes(bytes.toByteArray());
  }

  @Override
  @SuppressWarnings("unchecked")
  public void read(Kryo kryo, Input input) {
    try (ObjectInputStream stream =
        new ObjectInputStream(new ByteArrayInputStream(input.readBytes(input.readInt())))) {
      value = (T) stream.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }
}
