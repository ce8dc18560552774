package gems.data;

import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** How a front end's users type the names that a {@link Message} refers to. */
public interface Spelling {
  /** The command line's, which holds wherever no other is asked for. */
  Spelling FLAGS = name -> name.equals("memory") ? "GEMS_MEMORY or --driver-memory" : "--" + name;

  /** Spells a name that is given in lower case with hyphens. */
  String of(String name);

  /** A programming interface's: its own words for some names, and a rule for the rest. */
  static Spelling inCode(Map<String, String> words, UnaryOperator<String> rule) {
    return name ->
        words.getOrDefault(
            name,
            name.startsWith("no-") ? rule.apply(name.substring(3)) + "=false" : rule.apply(name));
  }

  /** Does some work, and refuses its bad input in this spelling, wherever it was found. */
  default <T> T call(Supplier<T> work) {
    try {
      return work.get();
    } catch (Exception e) {
      // Spark throws checked exceptions without declaring them.
      BadInputException.causeOf(e)
          .ifPresent(
              refusal -> {
                throw refusal.in(this);
              });
      throw e;
    }
  }
}
