import java.nio.file.Path;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;

/**
 * Runs a name node and a data node on one address until it is killed: {@code Hdfs HOST FOLDER}. The
 * local folder becomes /input. Run it in an empty folder.
 */
public final class Hdfs {
  public static void main(String[] words) throws Exception {
    String host = words[0];
    Configuration conf = new HdfsConfiguration();
    conf.set("hadoop.tmp.dir", Path.of("tmp").toAbsolutePath().toString());
    conf.set("fs.defaultFS", "hdfs://" + host + ":8020");
    conf.set("dfs.namenode.http-address", host + ":0");
    conf.set("dfs.datanode.hostname", host);
    for (String service : new String[] {"address", "ipc.address", "http.address"}) {
      conf.set("dfs.datanode." + service, host + ":0");
    }
    conf.setInt("dfs.replication", 1);
    // Two servers in one process would register the same metrics.
    DefaultMetricsSystem.setMiniClusterMode(true);
    NameNode.format(conf);
    new NameNode(conf);
    DataNode.createDataNode(new String[0], conf);
    DistributedFileSystem files = (DistributedFileSystem) FileSystem.get(conf);
    while (files.getDataNodeStats(DatanodeReportType.LIVE).length == 0) {
      Thread.sleep(100);
    }
    files.copyFromLocalFile(
        new org.apache.hadoop.fs.Path(words[1]), new org.apache.hadoop.fs.Path("/input"));
    System.out.println("Ready at " + files.getUri());
    Thread.currentThread().join();
  }
}
