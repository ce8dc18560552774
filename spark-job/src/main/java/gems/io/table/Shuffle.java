package gems.io.table;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;
import scala.reflect.ClassTag$;

/** Moves large pieces of signals to the partitions that they belong to. */
public final class Shuffle {
  private Shuffle() {}

  /**
   * Sends each piece to the partition that is its key, in any order. Pieces travel as bytes under
   * their true class tags, for which Spark picks Kryo. Java's streams would keep a reference to all
   * that they wrote, and one task may send a whole file.
   */
  public static <T extends Serializable> JavaRDD<T> send(
      JavaRDD<Tuple2<Integer, T>> pieces, int partitions) {
    JavaRDD<Tuple2<Integer, byte[]>> packed =
        pieces.map(piece -> new Tuple2<>(piece._1(), SerializationUtils.serialize(piece._2())));
    return new JavaPairRDD<Integer, byte[]>(
            packed.rdd(),
            ClassTag$.MODULE$.<Integer>apply(int.class),
            ClassTag$.MODULE$.<byte[]>apply(byte[].class))
        .partitionBy(new HashPartitioner(partitions))
        .map(piece -> Shuffle.<T>unpack(piece._2()));
  }

  /** A partition for each value. They are broadcast together, since they share their headers. */
  public static <T> JavaRDD<T> spread(JavaSparkContext spark, List<T> values) {
    var shared = spark.broadcast(new Packed<>(values));
    return spark
        .parallelize(IntStream.range(0, values.size()).boxed().toList(), values.size())
        .map(i -> shared.value().get(i));
  }

  /** A list as bytes, which spares Spark from walking Hadoop's configuration to guess its size. */
  private static final class Packed<T> implements Serializable {
    private static final long serialVersionUID = 1L;
    private final byte[] bytes;
    private transient @Nullable List<T> values;

    Packed(List<T> given) {
      bytes = SerializationUtils.serialize(new ArrayList<>(given));
    }

    synchronized T get(int index) throws IOException, ClassNotFoundException {
      if (values == null) {
        values = Shuffle.<List<T>>unpack(bytes);
      }
      return values.get(index);
    }
  }

  /** The stream finds classes through its caller's loader, and a library's cannot see this jar. */
  @SuppressWarnings("unchecked")
  private static <T> T unpack(byte[] bytes) throws IOException, ClassNotFoundException {
    return (T) new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
  }
}
