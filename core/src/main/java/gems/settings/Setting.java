package gems.settings;

import gems.data.BadInputException;
import gems.data.Message;
import gems.data.Spelling;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One setting: its name, check, default and help. The command line, config files, ML Params and
 * stored models all derive from these declarations.
 *
 * @param name the flag without its dashes
 * @param type Integer, Long, Double, Boolean, String or an enum
 * @param fallback the default, or null where it depends on the data, as the help then says
 * @param least the smallest number allowed
 * @param most the largest number allowed
 * @param choices the words allowed, for a String or an enum; empty for any text
 * @param help with references as in a {@link Message}
 * @param isEveryday whether a short help shows it
 */
public record Setting<T>(
    String name,
    Class<T> type,
    @Nullable T fallback,
    double least,
    double most,
    List<String> choices,
    String help,
    boolean isEveryday) {

  /** A whole number of at least {@code least}. */
  public static Setting<Integer> integer(
      String name, @Nullable Integer fallback, int least, String help) {
    return new Setting<>(
        name, Integer.class, fallback, least, Integer.MAX_VALUE, List.of(), help, false);
  }

  /** Any 64-bit integer. */
  public static Setting<Long> longInteger(String name, long fallback, String help) {
    return new Setting<>(
        name, Long.class, fallback, Long.MIN_VALUE, Long.MAX_VALUE, List.of(), help, false);
  }

  /** A number in a closed range. */
  public static Setting<Double> number(
      String name, @Nullable Double fallback, double least, double most, String help) {
    return new Setting<>(name, Double.class, fallback, least, most, List.of(), help, false);
  }

  /** A switch, which {@code --no-name} turns off. */
  public static Setting<Boolean> flag(String name, @Nullable Boolean fallback, String help) {
    return new Setting<>(name, Boolean.class, fallback, 0, 0, List.of(), help, false);
  }

  /** One of some words. */
  public static Setting<String> choice(
      String name, @Nullable String fallback, List<String> choices, String help) {
    return new Setting<>(name, String.class, fallback, 0, 0, choices, help, false);
  }

  /** One of an enum's constants, each typed and stored as its {@code toString}. */
  public static <E extends Enum<E>> Setting<E> choice(String name, E fallback, String help) {
    Class<E> type = fallback.getDeclaringClass();
    List<String> words = Stream.of(type.getEnumConstants()).map(String::valueOf).toList();
    return new Setting<>(name, type, fallback, 0, 0, words, help, false);
  }

  /** The same with an upper limit. */
  public Setting<T> atMost(int limit) {
    return new Setting<>(name, type, fallback, least, limit, choices, help, isEveryday);
  }

  /** The same, among the few that most users need. */
  public Setting<T> everyday() {
    return new Setting<>(name, type, fallback, least, most, choices, help, true);
  }

  /** The same, for a command whose users seldom need it. */
  public Setting<T> rare() {
    return new Setting<>(name, type, fallback, least, most, choices, help, false);
  }

  /** The help for one front end. */
  public String help(Spelling spelling) {
    return Message.of(help.replace("%", "%%")).in(spelling);
  }

  /** Reads and checks a value. */
  public T parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (type == String.class || type.isEnum()) {
      require(
          choices.isEmpty() || choices.contains(word),
          "one of " + String.join(", ", choices),
          text);
      return type.isEnum()
          ? type.getEnumConstants()[choices.indexOf(word)]
          : type.cast(choices.isEmpty() ? text : word);
    }
    if (type == Boolean.class) {
      require(word.equals("true") || word.equals("false"), "true or false", text);
      return type.cast(Boolean.valueOf(word));
    }
    Number number = parseNumber(word);
    require(number.doubleValue() >= least, "at least " + plain(least), text);
    require(number.doubleValue() <= most, "at most " + plain(most), text);
    return type.cast(number);
  }

  private Number parseNumber(String word) {
    try {
      if (type == Double.class) {
        return Double.valueOf(word);
      }
      if (type == Long.class) {
        return Long.valueOf(word);
      }
      return Integer.valueOf(word);
    } catch (NumberFormatException e) {
      throw BadInputException.of(
          "{%s} must be a %snumber, not '%s'.", name, type == Double.class ? "" : "whole ", word);
    }
  }

  private void require(boolean holds, String wanted, String text) {
    if (!holds) {
      throw BadInputException.of("{%s} must be %s, not '%s'.", name, wanted, text);
    }
  }

  private static String plain(double number) {
    return number == (long) number ? Long.toString((long) number) : Double.toString(number);
  }
}
