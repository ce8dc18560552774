package gems.data;

import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Input or settings that cannot be used. The message names the cause and is meant for the user. */
public final class BadInputException extends IllegalArgumentException {
  private static final long serialVersionUID = 2L;

  private final Message message;

  /** Takes a text that refers to no setting, as it is. */
  public BadInputException(String text) {
    this(Message.of("%s", text), Spelling.FLAGS);
  }

  private BadInputException(Message message, Spelling spelling) {
    super(message.in(spelling));
    this.message = message;
  }

  /** Formats a {@link Message}. */
  public static BadInputException of(String format, Object... arguments) {
    return new BadInputException(Message.of(format, arguments), Spelling.FLAGS);
  }

  /** The bad input behind a failure, which Spark has wrapped if it comes from an executor. */
  public static Optional<BadInputException> causeOf(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .filter(BadInputException.class::isInstance)
        .map(BadInputException.class::cast)
        .findFirst();
  }

  /** The message with its references, to be quoted in another. */
  public Message message() {
    return message;
  }

  BadInputException in(Spelling spelling) {
    return new BadInputException(message, spelling);
  }
}
