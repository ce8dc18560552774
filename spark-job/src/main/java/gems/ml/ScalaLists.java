package gems.ml;

import java.util.List;
import scala.collection.JavaConverters;
import scala.collection.Seq;

/** Lists between Java and Scala, in types that fit both Scala 2.12 and 2.13. */
@SuppressWarnings("deprecation")
final class ScalaLists {
  private ScalaLists() {}

  static <T> scala.collection.immutable.List<T> toScala(List<T> list) {
    return JavaConverters.asScalaBuffer(list).toList();
  }

  static <T> List<T> toJava(Seq<T> sequence) {
    return JavaConverters.seqAsJavaList(sequence);
  }
}
