package gems.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import org.apache.commons.codec.digest.DigestUtils;

/**
 * An HTML page under construction. Every string that it takes is text, except where a parameter is
 * called {@code html}. Its security policy lets the browser run its one script and fetch nothing.
 */
final class Page {
  private final String title;
  private final StringBuilder body = new StringBuilder();
  private final StringBuilder links = new StringBuilder();

  Page(String title) {
    this.title = title;
  }

  /** Starts a section, and links to it from the top of the page. */
  void section(String id, String link, String heading) {
    links.append(Markup.fill("<a href='#%s-title'>%s</a>", id, link));
    body.append(Markup.fill("<h2 id='%s-title'>%s</h2>\n", id, heading));
  }

  void subheading(String heading, String note) {
    body.append(Markup.fill("<h3>%s <span>%s</span></h3>\n", heading, note));
  }

  void paragraph(String template, Object... arguments) {
    body.append(Markup.fill("<p>%s</p>\n", Markup.text(template, arguments)));
  }

  void add(String html) {
    body.append(html).append('\n');
  }

  /** Sets items side by side, in one of the style sheet's grids. */
  void grid(String style, List<String> html) {
    add("<div class='grid " + style + "'>" + String.join("\n", html) + "</div>");
  }

  /** Adds a table whose first row is its header. */
  void table(List<List<String>> rows) {
    body.append("<div class='card scroll'><table>\n");
    for (int row = 0; row < rows.size(); row++) {
      body.append("<tr>");
      for (String cell : rows.get(row)) {
        body.append(Markup.fill(row == 0 ? "<th>%s</th>" : "<td>%s</td>", cell));
      }
      body.append("</tr>\n");
    }
    add("</table></div>");
  }

  static String tile(String value, String meaning) {
    return Markup.fill("<div class='tile'><b>%s</b>%s</div>", value, meaning);
  }

  static String figure(LineChart chart) {
    return "<figure>" + chart.svg() + "</figure>";
  }

  /** The finished page, without maps. */
  String html() {
    return document("'none'", "");
  }

  /** The finished page, with the script that draws the maps of this JSON. */
  String html(String json) {
    String script = resource("maps.js") + resource("groups.js");
    return document(
        "'sha256-" + Base64.getEncoder().encodeToString(DigestUtils.sha256(script)) + "'",
        "<noscript><p>The maps need JavaScript.</p></noscript>\n<script id='data' type='application/json'>"
            + json.replace("<", "\\u003c")
            + "</script>\n<script>"
            + script
            + "</script>\n");
  }

  private String document(String allowedScript, String html) {
    return Markup.text(
        """
        <!DOCTYPE html>
        <html lang='en'><head><meta charset='utf-8'>
        <meta http-equiv='Content-Security-Policy' content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src %s">
        <meta name='viewport' content='width=device-width, initial-scale=1'>
        <link rel='icon' href='data:,'><title>%s</title>
        <style>%s</style></head>
        <body><header><h1>%2$s</h1><nav>%s</nav></header>
        <main>%s</main>
        %s</body></html>
        """,
        allowedScript, Markup.escape(title), resource("report.css"), links, body, html);
  }

  /** With the line ends that a browser hashes, whatever the checkout made of them. */
  private static String resource(String name) {
    try (InputStream stream = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(stream.readAllBytes(), StandardCharsets.UTF_8).replace("\r", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
