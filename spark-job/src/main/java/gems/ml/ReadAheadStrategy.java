package gems.ml;

import static gems.ml.ScalaLists.toJava;
import static gems.ml.ScalaLists.toScala;

import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.ExperimentalMethods;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.ExprId;
import org.apache.spark.sql.catalyst.expressions.SortOrder;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.physical.Partitioning;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.SparkStrategy;
import scala.collection.IndexedSeq;
import scala.collection.immutable.Seq;

/**
 * Puts a {@link ReadAheadExec} under each projection and filter that has {@link StageCalls}. Until
 * Spark has optimised a query those are plain functions of one row, so it prunes them, pushes
 * filters past them and finds {@code _metadata} beneath them. Wherever this strategy does not
 * reach, they give the same results a row at a time.
 */
final class ReadAheadStrategy extends SparkStrategy {
  private ReadAheadStrategy() {}

  /**
   * Adds the strategy and its rule to a session, once. The copies that run streams inherit them.
   */
  static void install(SparkSession session) {
    ExperimentalMethods methods = session.experimental();
    synchronized (methods) {
      methods.extraOptimizations_$eq(
          with(new CallIsolation(), toJava(methods.extraOptimizations())));
      methods.extraStrategies_$eq(with(new ReadAheadStrategy(), toJava(methods.extraStrategies())));
    }
  }

  private static <T> Seq<T> with(T added, List<T> present) {
    Stream<T> others = present.stream().filter(other -> other.getClass() != added.getClass());
    return toScala(Stream.concat(others, Stream.of(added)).toList());
  }

  @Override
  public Seq<SparkPlan> apply(LogicalPlan plan) {
    if (!leadsToCalls(plan)) {
      return toScala(List.of());
    }
    List<Attribute> vectors =
        StageCalls.arguments(plan)
            .filter(Attribute.class::isInstance)
            .map(Attribute.class::cast)
            .distinct()
            .toList();
    SparkPlan child = planLater(plan.children().head());
    SparkPlan rows = vectors.isEmpty() ? child : new ReadAheadExec(toScala(vectors), child);
    return toScala(
        List.of(
            plan instanceof Project project
                ? new ProjectExec(project.projectList(), rows)
                : new FilterExec(((Filter) plan).condition(), rows)));
  }

  /** Spark would hand a whole chain of projections and filters to the scan, calls and all. */
  private static boolean leadsToCalls(LogicalPlan plan) {
    return (plan instanceof Project || plan instanceof Filter)
        && (StageCalls.areIn(plan) || leadsToCalls(plan.children().head()));
  }

  /**
   * A {@link ReadAhead} in a physical plan. It has its child's rows, columns, partitions and order.
   * Spark takes each node for a case class, here of the vectors' columns and the child.
   */
  public static final class ReadAheadExec extends SparkPlan {
    private static final long serialVersionUID = 1L;

    /** The columns that the calls above it read. */
    private final Seq<Attribute> vectors;

    /** The source of the rows. */
    private final SparkPlan child;

    /** Public, as is the class, since Spark copies a node by reflection. */
    public ReadAheadExec(scala.collection.Seq<Attribute> vectors, SparkPlan child) {
      this.vectors = vectors.toList();
      this.child = child;
    }

    @Override
    public RDD<InternalRow> doExecute() {
      List<ExprId> ids = toJava(output()).stream().map(Attribute::exprId).toList();
      int[] columns =
          toJava(vectors).stream().mapToInt(vector -> ids.indexOf(vector.exprId())).toArray();
      return child.execute().toJavaRDD().mapPartitions(rows -> new ReadAhead(rows, columns)).rdd();
    }

    @Override
    public Seq<Attribute> output() {
      return child.output().toList();
    }

    @Override
    public Partitioning outputPartitioning() {
      return child.outputPartitioning();
    }

    @Override
    public Seq<SortOrder> outputOrdering() {
      return child.outputOrdering().toList();
    }

    @Override
    public Seq<SparkPlan> children() {
      return toScala(List.of(child));
    }

    /** What Spark calls under Scala 2.12. */
    public SparkPlan withNewChildrenInternal(IndexedSeq<SparkPlan> children) {
      return new ReadAheadExec(vectors, children.head());
    }

    /** And under Scala 2.13. */
    public SparkPlan withNewChildrenInternal(
        scala.collection.immutable.IndexedSeq<SparkPlan> children) {
      return new ReadAheadExec(vectors, children.head());
    }

    @Override
    public int productArity() {
      return 2;
    }

    @Override
    public Object productElement(int index) {
      return List.of(vectors, child).get(index);
    }

    @Override
    public boolean canEqual(Object other) {
      return other instanceof ReadAheadExec;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof ReadAheadExec node
          && vectors.equals(node.vectors)
          && child.equals(node.child);
    }

    @Override
    public int hashCode() {
      return Objects.hash(vectors, child);
    }
  }
}
