package gems.cli;

import gems.data.Log;
import gems.settings.Setting;
import gems.settings.Settings;
import gems.spark.SparkLease;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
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
      order = Help.COMMON,
      description = "Spark master. Default: spark-submit's, or local[*].")
  @Nullable String master;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      order = Help.COMMON + 1,
      description = "Flags as a HOCON or JSON file. Typed flags win over it.")
  @Nullable String config;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      order = Help.COMMON + 2,
      description = "Show the everyday flags.")
  boolean help;

  @Option(
      names = "--help-all",
      help = true,
      order = Help.COMMON + 3,
      description = "Show all flags, in groups.")
  boolean helpAll;

  Console console = new Console(new PrintWriter(Writer.nullWriter()), () -> false);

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
      if (SparkLease.isAwaited()) {
        spark();
      }
      execute();
      out().flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      console.eraseBar();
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
    console.eraseBar();
    return spec.commandLine().getOut();
  }

  /** Standard error, for progress and warnings. */
  final Log log() {
    return console;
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
