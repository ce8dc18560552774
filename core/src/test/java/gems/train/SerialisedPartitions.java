package gems.train;

import gems.data.Partitions;
import gems.data.Shared;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.List;
import java.util.Map;

/** Partitions that pass every closure, shared value, message and result through serialisation. */
record SerialisedPartitions<T>(Partitions<T> inner) implements Partitions<T> {
  @SuppressWarnings("unchecked")
  private static <V> V copy(V value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
      out.flush();
      return (V) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public int count() {
    return inner.count();
  }

  @Override
  public <U> Partitions<U> map(Step<T, U> step) {
    return new SerialisedPartitions<>(inner.map(copy(step)));
  }

  @Override
  public <U, V> Partitions<V> zip(Partitions<U> other, Join<T, U, V> join) {
    return new SerialisedPartitions<>(
        inner.zip(((SerialisedPartitions<U>) other).inner, copy(join)));
  }

  @Override
  public <U> Partitions<List<U>> exchange(int targets, Step<T, Map<Integer, U>> route) {
    return new SerialisedPartitions<>(
        inner.exchange(targets, copy(route)).map((partition, messages) -> copy(messages)));
  }

  @Override
  public Partitions<T> cache() {
    return new SerialisedPartitions<>(inner.map((partition, value) -> copy(value)).cache());
  }

  @Override
  public List<T> collect() {
    return copy(inner.collect());
  }

  @Override
  public T reduce(Join<T, T, T> merge) {
    return inner.map((partition, value) -> copy(value)).reduce(copy(merge));
  }

  @Override
  public <S> Shared<S> share(S value) {
    return inner.share(copy(value));
  }

  @Override
  public void close() {
    inner.close();
  }
}
