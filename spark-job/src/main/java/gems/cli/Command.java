package gems.cli;

import gems.data.Log;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.spark.SparkLease;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands share: the common flags, the two output streams, and Spark on demand. */
abstract class Command implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--master",
      paramLabel = "URL",
      order = 900,
      description = "Spark master. Default: the one that spark-submit set, or else local[*].")
  @Nullable String master;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = 901,
      description = "HOCON or JSON file of settings, named as the flags are. Flags win over it.")
  @Nullable String config;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = 902,
      description = "Show this help.")
  boolean help;

  private @Nullable SparkLease lease;

  /** Does the work. Bad input is a {@link BadInputException}. */
  abstract void execute() throws IOException;

  /** The settings that this command takes as flags, beside its annotated options. */
  List<Setting<?>> declaredSettings() {
    return List.of();
  }

  @Override
  public final void run() {
    try {
      execute();
      out().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (lease != null) {
        lease.close();
      }
    }
  }

  /** The declared settings that the flags or the config file gave. */
  final Settings settings() {
    return SettingFlags.read(spec, declaredSettings());
  }

  /** Standard output, for results. */
  final PrintWriter out() {
    return spec.commandLine().getOut();
  }

  /** Standard error, for progress and warnings. */
  final Log log() {
    return spec.commandLine().getErr()::println;
  }

  /** Starts Spark if need be. Check cheap things first: this takes seconds. */
  final JavaSparkContext spark() {
    if (lease == null) {
      lease = SparkLease.acquire("gems " + spec.name(), master);
    }
    return lease.context();
  }

  /** Hadoop's configuration with Spark's {@code spark.hadoop.*}, without starting Spark. */
  final Configuration hadoop() {
    return SparkHadoopUtil.get().newConfiguration(new SparkConf());
  }
}
