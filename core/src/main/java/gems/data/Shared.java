package gems.data;

import java.io.Serializable;

/** A read-only value that every partition can reach: a broadcast, on Spark. */
public interface Shared<T> extends Serializable, AutoCloseable {
  /** The value; one object per process. */
  T get();

  /** Releases the value. Nothing that reads it may be computed afterwards. */
  @Override
  void close();
}
