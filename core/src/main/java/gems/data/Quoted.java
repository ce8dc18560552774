package gems.data;

import java.util.Collection;
import java.util.stream.Collectors;

/** Users' text as a message shows it. */
public final class Quoted {
  private static final int LONGEST = 60;
  private static final int LISTED = 5;

  private Quoted() {}

  /** Quoted, short, and without control characters. */
  public static String text(String text) {
    String cut = text.length() > LONGEST ? text.substring(0, LONGEST) + "..." : text;
    return "'" + cut.replaceAll("\\p{Cc}", "?") + "'";
  }

  /** The first few of some texts. */
  public static String list(Collection<String> texts) {
    return texts.stream().limit(LISTED).map(Quoted::text).collect(Collectors.joining(", "))
        + (texts.size() > LISTED ? " and " + (texts.size() - LISTED) + " more" : "");
  }
}
