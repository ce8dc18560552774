package gems.data;

import java.util.regex.Pattern;

/** Takes the secrets that a URI can carry out of text that is about to be shown or stored. */
public final class Credentials {
  /** {@code user:password@}. A key may hold slashes; a port followed by a path is no password. */
  private static final Pattern LOGIN =
      Pattern.compile("(?<=://)[^\\s/:@]*:(?!\\d{1,5}/)[^\\s@]*@(?:[^\\s/@]*@)*");

  /** Signatures and tokens in a query. */
  private static final Pattern QUERY =
      Pattern.compile(
          "(?i)([?&][\\w.-]*(?:sig|token|secret|password|credential|key)[\\w.-]*=)[^\\s&'\"]+");

  private Credentials() {}

  /** The text with three stars in place of each secret. */
  public static String hide(String text) {
    return text.contains("://")
        ? QUERY.matcher(LOGIN.matcher(text).replaceAll("***@")).replaceAll("$1***")
        : text;
  }
}
