package gems.io.input;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/** Signals in one of the layouts that files have. */
interface SignalLayout {
  List<String> nodeIds();

  /** Whether the ids are only the numbers of columns or rows. */
  boolean byPosition();

  /** The name of the column of labels, or null if there is none. */
  @Nullable String labelName();

  /** How the first file's columns are taken. */
  ColumnUse columnUse();

  /** One block a partition. Its labels are an empty list if there is no column of them. */
  JavaRDD<LabelledSignals> blocks(JavaSparkContext spark);

  /** The number of signals in each block. */
  default List<Integer> counts(JavaSparkContext spark) {
    return blocks(spark).map(block -> block.signals().count()).collect();
  }
}
