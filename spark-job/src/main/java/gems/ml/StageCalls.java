package gems.ml;

import static gems.ml.ScalaLists.toJava;

import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;

/** Finds, in Spark's plans, the calls that gain by a {@link ReadAhead}. */
final class StageCalls {
  /** The name of their function, whose only argument is a vector. */
  static final String FUNCTION = "gems_transform";

  private StageCalls() {}

  static boolean isCall(Expression expression) {
    return expression instanceof ScalaUDF function && function.udfName().contains(FUNCTION);
  }

  /** The arguments of the outermost calls in an expression. */
  static Stream<Expression> arguments(Expression expression) {
    Stream<Expression> children = toJava(expression.children()).stream();
    return isCall(expression) ? children : children.flatMap(StageCalls::arguments);
  }

  /** Those in a projection or a filter itself. Any other node has none. */
  static Stream<Expression> arguments(LogicalPlan node) {
    return node instanceof Project || node instanceof Filter
        ? toJava(node.expressions()).stream().flatMap(StageCalls::arguments)
        : Stream.empty();
  }

  static boolean areIn(LogicalPlan node) {
    return arguments(node).findAny().isPresent();
  }
}
