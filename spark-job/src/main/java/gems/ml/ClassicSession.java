package gems.ml;

import gems.data.BadInputException;
import org.apache.spark.SparkContext;
import org.apache.spark.sql.Dataset;

/** The stages run their own code on executors, which Spark Connect does not allow. */
final class ClassicSession {
  private ClassicSession() {}

  /** The context behind a DataFrame. One of Spark Connect has none, and is refused. */
  static SparkContext contextOf(Dataset<?> frame) {
    if (frame.getClass().getName().startsWith("org.apache.spark.sql.connect.")) {
      throw new BadInputException(
          "GEMS's stages need a classic session, and this one is of Spark Connect. Start Spark without spark.remote, and with spark.api.mode=classic. Or save the rows as a table, and submit the jar to the cluster: spark-submit gems.jar inpaint --model MODEL --signals table:IN --output table:OUT");
    }
    return frame.sparkSession().sparkContext();
  }
}
