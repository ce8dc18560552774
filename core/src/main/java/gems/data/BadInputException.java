package gems.data;

import java.util.Locale;

/** Input or settings that cannot be used. The message names the cause and is meant for the user. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  /** Takes the message as it is. */
  public BadInputException(String message) {
    super(message);
  }

  /** Formats the message in the root locale. */
  public static BadInputException of(String format, Object... arguments) {
    return new BadInputException(String.format(Locale.ROOT, format, arguments));
  }
}
