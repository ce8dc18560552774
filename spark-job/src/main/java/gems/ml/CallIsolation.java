package gems.ml;

import static gems.ml.ScalaLists.toJava;
import static gems.ml.ScalaLists.toScala;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Alias;
import org.apache.spark.sql.catalyst.expressions.And;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.AttributeSet;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.rules.Rule;
import scala.Option;

/**
 * The last step of optimising a query that has {@link StageCalls}. It moves beneath them all that
 * can do without them: conditions, the choice of columns, and the calls' own arguments. That leaves
 * a projection and a filter for the scan to take up, and a column of vectors to read ahead in.
 *
 * <p>The strategy cannot do this itself. Adaptive execution looks for a finished stage in the
 * logical plan, and plans again without end if the stage came from a node that is not there.
 */
final class CallIsolation extends Rule<LogicalPlan> {
  @Override
  public LogicalPlan apply(LogicalPlan plan) {
    if (plan instanceof Project project && StageCalls.areIn(project)) {
      Arguments arguments = new Arguments();
      List<NamedExpression> columns =
          toJava(project.projectList()).stream()
              .map(column -> (NamedExpression) arguments.takenFrom((Expression) column))
              .toList();
      AttributeSet used = new Project(toScala(columns), project.child()).references();
      return new Project(toScala(columns), beneath(used, arguments, project.child()));
    }
    if (plan instanceof Project project
        && project.child() instanceof Filter filter
        && StageCalls.areIn(filter)) {
      return new Project(project.projectList(), split(filter, project.references()));
    }
    if (plan instanceof Filter filter && StageCalls.areIn(filter)) {
      LogicalPlan split = split(filter, filter.outputSet());
      return split.output().size() == filter.output().size()
          ? split
          : new Project(toScala(List.<NamedExpression>copyOf(toJava(filter.output()))), split);
    }
    return plan.mapChildren(this::apply);
  }

  /** A filter's rows, with at least the wanted columns. Its conditions without a call go first. */
  private LogicalPlan split(Filter filter, AttributeSet wanted) {
    Predicate<Expression> early =
        part ->
            filter.condition().deterministic() && StageCalls.arguments(part).findAny().isEmpty();
    LogicalPlan source =
        conjuncts(filter.condition())
            .filter(early)
            .reduce(And::new)
            .<LogicalPlan>map(condition -> new Filter(condition, filter.child()))
            .orElse(filter.child());
    Arguments arguments = new Arguments();
    Expression late =
        arguments.takenFrom(
            conjuncts(filter.condition()).filter(early.negate()).reduce(And::new).orElseThrow());
    return new Filter(late, beneath(wanted.$plus$plus(late.references()), arguments, source));
  }

  /** The columns of a source that are used, and the arguments that have to be computed. */
  private LogicalPlan beneath(AttributeSet used, Arguments arguments, LogicalPlan source) {
    List<Attribute> all = toJava(source.output());
    List<NamedExpression> columns =
        Stream.concat(all.stream().filter(used::contains), arguments.computed()).toList();
    return apply(columns.equals(all) ? source : new Project(toScala(columns), source));
  }

  private static Stream<Expression> conjuncts(Expression condition) {
    return condition instanceof And and
        ? Stream.concat(conjuncts(and.left()), conjuncts(and.right()))
        : Stream.of(condition);
  }

  /** The calls' arguments, as columns: Spark may have folded an earlier stage into one. */
  private static final class Arguments {
    private final Map<Expression, NamedExpression> columns = new LinkedHashMap<>();

    /** The same expression, with its calls' arguments read from columns. */
    Expression takenFrom(Expression expression) {
      return expression.mapChildren(
          StageCalls.isCall(expression) ? this::columnFor : this::takenFrom);
    }

    Stream<NamedExpression> computed() {
      return columns.values().stream().filter(Alias.class::isInstance);
    }

    private Expression columnFor(Expression argument) {
      return columns.computeIfAbsent(argument.canonicalized(), any -> name(argument)).toAttribute();
    }

    private static NamedExpression name(Expression argument) {
      return argument instanceof Attribute column
          ? column
          : new Alias(
              argument,
              "signal",
              NamedExpression.newExprId(),
              toScala(List.of()),
              Option.empty(),
              toScala(List.of()));
    }
  }
}
