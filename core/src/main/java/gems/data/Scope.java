package gems.data;

import java.util.ArrayDeque;
import java.util.Deque;

/** Owns broadcasts and cached partitions for one stage, and releases them last first. */
public final class Scope implements AutoCloseable {
  private final Deque<Runnable> releases = new ArrayDeque<>();

  /** Caches partitions until this scope closes. */
  public <T> Partitions<T> cache(Partitions<T> partitions) {
    Partitions<T> cached = partitions.cache();
    releases.push(cached::close);
    return cached;
  }

  /** Shares a value with the partitions until this scope closes. */
  public <S> Shared<S> share(Partitions<?> partitions, S value) {
    Shared<S> shared = partitions.share(value);
    releases.push(shared::close);
    return shared;
  }

  @Override
  public void close() {
    while (!releases.isEmpty()) {
      releases.pop().run();
    }
  }
}
