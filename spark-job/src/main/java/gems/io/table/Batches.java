package gems.io.table;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Lets a task go through a slice of any length in bounded memory. */
public final class Batches {
  /** Reads some rows. Null once there are none left. */
  public interface Reader<T> {
    @Nullable T read(Table.Rows rows) throws IOException;
  }

  private Batches() {}

  /** Each batch is read when Spark asks for it. The rows are closed when the task ends. */
  public static <T> Iterator<T> of(Table.Rows rows, Reader<T> reader) {
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) done -> IOUtils.closeStream(rows));
    return Stream.generate(
            () -> {
              try {
                return Optional.ofNullable(reader.read(rows));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            })
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .iterator();
  }
}
