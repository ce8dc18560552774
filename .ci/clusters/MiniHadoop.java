import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * Runs HDFS and YARN on free loopback ports until it is killed. Run it in an empty folder, with a
 * local folder as its argument, which it copies to /input. Once it has printed the address of HDFS,
 * conf/ is a Hadoop configuration folder.
 */
public final class MiniHadoop {
  public static void main(String[] words) throws Exception {
    Configuration conf = new YarnConfiguration();
    conf.set("hadoop.tmp.dir", Path.of("tmp").toAbsolutePath().toString());
    MiniDFSCluster hdfs = new MiniDFSCluster.Builder(conf, Path.of("hdfs").toFile()).build();
    hdfs.getFileSystem()
        .copyFromLocalFile(
            new org.apache.hadoop.fs.Path(words[0]), new org.apache.hadoop.fs.Path("/input"));

    conf.set("yarn.resourcemanager.hostname", "127.0.0.1");
    conf.set("yarn.nodemanager.hostname", "127.0.0.1");
    conf.setBoolean("yarn.nodemanager.disk-health-checker.enable", false);
    conf.setInt("yarn.scheduler.minimum-allocation-mb", 128);
    conf.setFloat("yarn.scheduler.capacity.maximum-am-resource-percent", 1);
    conf.set("yarn.scheduler.capacity.root.queues", "default");
    conf.setInt("yarn.scheduler.capacity.root.default.capacity", 100);
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(conf);
    yarn.start();
    if (!yarn.waitForNodeManagersToConnect(60_000)) {
      throw new IllegalStateException("YARN's node manager did not connect.");
    }

    Configuration client = new Configuration(false);
    client.set("fs.defaultFS", hdfs.getURI().toString());
    for (String service : new String[] {"address", "scheduler.address", "webapp.address"}) {
      String key = "yarn.resourcemanager." + service;
      String address = yarn.getConfig().get(key);
      if (!address.matches("(localhost|127\\.0\\.0\\.1):[1-9]\\d*")) {
        throw new IllegalStateException(key + " is " + address + ", not a loopback port.");
      }
      client.set(key, address);
    }
    Path folder = Files.createDirectories(Path.of("conf"));
    // YARN's own defaults would win over what only core-site.xml says.
    for (String name : new String[] {"core-site.xml", "yarn-site.xml"}) {
      try (Writer file = Files.newBufferedWriter(folder.resolve(name))) {
        client.writeXml(file);
      }
    }
    System.out.println("Ready at " + hdfs.getURI());
    Thread.currentThread().join();
  }
}
