package gems.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Text for the user that refers to settings and inputs, which each front end {@link Spelling
 * spells} in its own way. A format writes a reference as <code>{atom-sparsity}</code>, a switch
 * that is off as <code>{no-center}</code>, and a name among the arguments as <code>{%s}</code>.
 * Braces in the arguments, such as a user's file names, are only text.
 */
public final class Message implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern WRITTEN = Pattern.compile("\\{([a-z][a-z-]*|%s)}");

  /** Between two noncharacters, which Unicode keeps out of all text for such a use. */
  private static final Pattern MARKED = Pattern.compile("\uFDD0([^\uFDD1]*)\uFDD1");

  private final String marked;

  private Message(String marked) {
    this.marked = marked;
  }

  /** Formats in the root locale. An argument that is a Message keeps its references. */
  public static Message of(String format, Object... arguments) {
    return new Message(
        String.format(
            Locale.ROOT,
            WRITTEN.matcher(format).replaceAll("\uFDD0$1\uFDD1"),
            Arrays.stream(arguments).map(a -> a instanceof Message m ? m.marked : a).toArray()));
  }

  /** The text as one front end's users should read it. */
  public String in(Spelling spelling) {
    return MARKED
        .matcher(marked)
        .replaceAll(reference -> Matcher.quoteReplacement(spelling.of(reference.group(1))));
  }

  /** The text for the command line. */
  @Override
  public String toString() {
    return in(Spelling.FLAGS);
  }
}
