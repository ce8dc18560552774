package gems.release;

import gems.api.DictionaryLearner;
import gems.api.GraphDictionary;
import gems.ml.Gems;
import gems.ml.GemsEvaluator;
import gems.ml.GemsModel;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;

/**
 * What a program can rely on, a fact a line. An addition that breaks no program adds lines and
 * changes none. The list follows every type of GEMS that a signature names, in whatever package.
 */
final class Signatures {
  static final Pattern OWN_TYPE = Pattern.compile("gems(\\.[a-z]+)+\\.[A-Z][\\w$]*");

  private static final List<Class<?>> ENTRANCES =
      List.of(DictionaryLearner.class, GraphDictionary.class, Gems.class, GemsEvaluator.class);

  private Signatures() {}

  static SortedSet<String> all(GemsModel model) throws ClassNotFoundException {
    SortedSet<String> lines = new TreeSet<>();
    Set<String> seen = new TreeSet<>();
    for (Class<?> entrance : ENTRANCES) {
      follow(entrance.getName(), seen, lines);
    }
    for (Params stage : List.<Params>of(new Gems(), model, new GemsEvaluator())) {
      for (Param<?> param : stage.params()) {
        lines.add(
            "%s has the %s %s"
                .formatted(
                    stage.getClass().getName(), param.getClass().getSimpleName(), param.name()));
      }
    }
    return lines;
  }

  private static void follow(String name, Set<String> seen, Set<String> lines)
      throws ClassNotFoundException {
    if (!seen.add(name)) {
      return;
    }
    for (String fact : facts(Class.forName(name))) {
      lines.add(name + " " + fact);
      for (var named : OWN_TYPE.matcher(fact).results().toList()) {
        follow(named.group(), seen, lines);
      }
    }
  }

  private static List<String> facts(Class<?> type) {
    return Stream.of(
            Stream.of(
                "is a %s %s%s"
                    .formatted(
                        Modifier.toString(
                            type.getModifiers() & (Modifier.PUBLIC | Modifier.STATIC)),
                        type.isInterface() ? "interface" : "class",
                        list(" of ", type.getTypeParameters()))),
            Stream.concat(
                    Stream.ofNullable(type.getGenericSuperclass()),
                    Arrays.stream(type.getGenericInterfaces()))
                .filter(parent -> parent != Object.class)
                .map(parent -> "extends " + parent.getTypeName()),
            Arrays.stream(type.getDeclaredClasses())
                .filter(inner -> Modifier.isPublic(inner.getModifiers()))
                .map(inner -> "holds " + inner.getName()),
            own(type.getConstructors()).map(Signatures::describe),
            own(type.getMethods()).map(Signatures::describe),
            own(type.getFields()).map(Signatures::describe),
            duties(type))
        .flatMap(facts -> facts)
        .toList();
  }

  /** One line, so that a new abstract method changes it. */
  private static Stream<String> duties(Class<?> type) {
    if (Modifier.isFinal(type.getModifiers()) || type.isSealed()) {
      return Stream.empty();
    }
    return Stream.of(
        "is implemented by "
            + own(type.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .map(Method::getName)
                .sorted()
                .toList());
  }

  private static <M extends Member> Stream<M> own(M[] members) {
    return Arrays.stream(members)
        .filter(member -> !member.isSynthetic())
        .filter(member -> member.getDeclaringClass().getName().startsWith("gems."));
  }

  private static String describe(Constructor<?> constructor) {
    return "new" + arguments(constructor);
  }

  private static String describe(Method method) {
    return name(method) + arguments(method) + ": " + method.getGenericReturnType().getTypeName();
  }

  private static String describe(Field field) {
    return name(field) + ": " + field.getGenericType().getTypeName();
  }

  private static String name(Member member) {
    return (Modifier.isStatic(member.getModifiers()) ? "static " : "") + member.getName();
  }

  private static String arguments(Executable call) {
    return "(%s%s)%s"
        .formatted(
            list("", call.getGenericParameterTypes()),
            call.isVarArgs() ? "..." : "",
            list(" throws ", call.getGenericExceptionTypes()));
  }

  private static String list(String lead, Type[] types) {
    return types.length == 0
        ? ""
        : Arrays.stream(types).map(Type::getTypeName).collect(Collectors.joining(", ", lead, ""));
  }
}
