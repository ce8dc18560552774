package gems.data;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Work that the driver starts on a thread of its own, so that its tasks take the cores that other
 * work leaves idle. The thread is new, and so inherits the caller's Spark job group. Closing waits
 * for the work, since it may read values that the caller is about to release.
 */
public final class Background<T> implements AutoCloseable {
  private final CompletableFuture<T> result;

  /** Starts the work. It must share no {@link Scope} or {@link Log} with the caller. */
  public Background(Supplier<T> work) {
    result =
        CompletableFuture.supplyAsync(
            work,
            task -> {
              Thread thread = new Thread(task, "gems background");
              thread.setDaemon(true);
              thread.start();
            });
  }

  /** Works on all inputs at once, and gives the results in their order. */
  public static <S, T> List<T> each(List<S> inputs, Function<S, T> work) {
    List<Background<T>> started =
        inputs.stream().map(input -> new Background<>(() -> work.apply(input))).toList();
    started.forEach(Background::close);
    return started.stream().map(Background::get).toList();
  }

  /** Waits for the result, and throws whatever the work threw. */
  public T get() {
    try {
      return result.join();
    } catch (CompletionException e) {
      throw Background.<RuntimeException>undeclared(e.getCause() != null ? e.getCause() : e);
    }
  }

  /** Spark throws checked exceptions without declaring them, and callers know them by type. */
  @SuppressWarnings("unchecked")
  private static <E extends Throwable> E undeclared(Throwable failure) throws E {
    throw (E) failure;
  }

  @Override
  public void close() {
    result.handle((value, failure) -> true).join();
  }
}
