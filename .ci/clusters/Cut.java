import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.TaskContext;
import org.apache.spark.api.plugin.DriverPlugin;
import org.apache.spark.api.plugin.ExecutorPlugin;
import org.apache.spark.api.plugin.SparkPlugin;

/**
 * Takes a host's port on the switch of hosts.sh down, as the host starts a task that names it in
 * the property {@link #HOST}. The executor lives on, and its peers hear nothing more of it.
 */
public final class Cut implements SparkPlugin, ExecutorPlugin {
  static final String HOST = "cut.host";

  @Override
  public DriverPlugin driverPlugin() {
    return null;
  }

  @Override
  public ExecutorPlugin executorPlugin() {
    return this;
  }

  @Override
  public void onTaskStart() {
    String host = TaskContext.get().getLocalProperty(HOST);
    if (host != null && host.equals(System.getenv("SPARK_LOCAL_HOSTNAME"))) {
      try {
        new ProcessBuilder(
                "nsenter", "--target=1", "--net", "ip", "link", "set", "dev", host, "down")
            .inheritIO()
            .start()
            .onExit()
            .join();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
