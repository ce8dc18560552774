import gems.cli.Main;
import gems.spark.SparkLease;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/**
 * Runs commands, separated by "+", on the hosts of hosts.sh, and watches their network.
 *
 * <p>A command is a name and then the words of gems. Those that give a master come first, and the
 * others share one Spark application. Each iteration prints the bytes that the driver's host
 * received and sent, and those that went from worker to worker. In the command named "cut", worker2
 * is {@link Cut} off as it starts a task of the second iteration.
 */
public final class Network extends SparkListener {
  private volatile String command = "";
  private long[] before = new long[3];

  public static void main(String[] words) {
    Network network = new Network();
    System.setErr(new PrintStream(network.new Lines(System.err), true));
    List<List<String>> shared = new ArrayList<>();
    for (String text : String.join("\n", words).split("\n\\+\n")) {
      List<String> command = List.of(text.split("\n"));
      if (command.contains("--master")) {
        Main.main(command.stream().skip(1).toArray(String[]::new));
      } else {
        shared.add(command);
      }
    }
    try (SparkLease spark = SparkLease.acquire("hosts", null)) {
      spark.context().sc().addSparkListener(network);
      for (List<String> command : shared) {
        network.command = command.get(0);
        System.err.println(String.join(" ", command));
        Main.main(command.stream().skip(1).toArray(String[]::new));
      }
    }
  }

  /** Training waits for this, so the counts are those between two iterations. */
  private void afterIteration(int number) throws IOException {
    long[] now = counts();
    if (number > 1 && !command.isEmpty()) {
      System.out.printf(
          "bytes %s %d %d %d %d%n",
          command, number, now[0] - before[0], now[1] - before[1], now[2] - before[2]);
    }
    before = now;
    if (command.equals("cut")) {
      SparkContext.getOrCreate().setLocalProperty(Cut.HOST, "worker2");
    }
  }

  /** From the switch's ports. Process 1 is in its namespace. */
  private static long[] counts() throws IOException {
    Map<String, String[]> ports = new TreeMap<>();
    for (String line : Files.readAllLines(Path.of("/proc/1/net/dev"))) {
      String[] cells = line.strip().split(":?\\s+|:");
      ports.put(cells[0], cells);
    }
    long toDriver = Long.parseLong(ports.get("master")[9]);
    long fromWorkers =
        Long.parseLong(ports.get("worker1")[1]) + Long.parseLong(ports.get("worker2")[1]);
    long between = Math.max(0, fromWorkers - toDriver);
    return new long[] {toDriver, Long.parseLong(ports.get("master")[1]), between};
  }

  @Override
  public void onTaskEnd(SparkListenerTaskEnd event) {
    System.out.printf(
        "task %s %s %s%n", command, event.taskInfo().host(), event.taskInfo().status());
  }

  /** Passes the log on, and notices the end of each iteration in it. */
  private final class Lines extends OutputStream {
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final PrintStream log;

    Lines(PrintStream log) {
      this.log = log;
    }

    @Override
    public void write(int octet) throws IOException {
      if (octet != '\n') {
        line.write(octet);
        return;
      }
      String text = line.toString();
      line.reset();
      log.println(text);
      if (text.matches("iteration \\d+/.*")) {
        afterIteration(Integer.parseInt(text.split("[ /]")[1]));
      }
    }
  }
}
