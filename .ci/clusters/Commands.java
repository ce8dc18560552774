import gems.cli.Main;
import gems.spark.SparkLease;

/**
 * Runs several commands, separated by "+", in one Spark application. The unit tests have Spark and
 * GEMS in one class loader and one process, and so cannot show that a command works on a cluster.
 */
public final class Commands {
  public static void main(String[] words) {
    try (SparkLease spark = SparkLease.acquire("commands", null)) {
      for (String command : String.join("\n", words).split("\n\\+\n")) {
        System.err.println("gems " + command.replace('\n', ' '));
        Main.main(command.split("\n"));
      }
    }
  }
}
