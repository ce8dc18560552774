package gems.graph;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Quoted;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** How the nodes of an input differ from a model's: what is refused, and what is only said. */
public final class NodeChanges {
  /** The way out where an input without ids has another number of nodes. */
  public static final String BY_POSITION =
      "The input numbers its nodes by position, which does not tell which have come or gone. Give each its id, or its old place, with empty cells for an absent one.";

  /** What spreadsheets and exports add to an id, or drop from it: leading zeros and a last ".0". */
  private static final Pattern PADDING = Pattern.compile("(?<![\\d.])0+(?=\\d)|(?<=\\d)\\.0+$");

  private static final Pattern SEPARATORS = Pattern.compile("[\\s_]+|(?<=\\p{L})[-.]");

  private final List<String> found;
  private final String foundIn;
  private final List<String> model;
  private final String modelIn;
  private final NodeMatch match;

  /** Matches an input's ids to a model's, and refuses nothing. */
  public NodeChanges(List<String> found, String foundIn, List<String> model) {
    this(found, foundIn, model, "the model");
  }

  /** The same, with other ids in the model's place. */
  public NodeChanges(List<String> found, String foundIn, List<String> model, String modelIn) {
    this.modelIn = modelIn;
    this.found = found;
    this.foundIn = foundIn;
    this.model = model;
    match = NodeMatch.between(found, model);
  }

  /** From the input's nodes to the model's. */
  public NodeMatch match() {
    return match;
  }

  /** The model's nodes that the input lacks. */
  public List<String> absent() {
    return match.lacking().mapToObj(model::get).toList();
  }

  /** The input's nodes that the model lacks. */
  public List<String> added() {
    return match.inverse().lacking().mapToObj(found::get).toList();
  }

  /**
   * Refuses an input that is more likely another network's, or misspelt, than changed.
   *
   * @param sparse whether the input may leave out any number of nodes, so that the majority which
   *     must match is of its own ids, and not of the model's
   */
  public void check(boolean sparse) {
    if (2 * match.shared() <= (sparse ? Math.min(found.size(), model.size()) : model.size())) {
      throw refusal(
          "More than half must match. If these are the same network, rename the ids, or give the absent nodes as empty cells.");
    }
    Map<String, String> absent = new HashMap<>();
    absent().forEach(id -> absent.putIfAbsent(likeness(id), id));
    for (String id : added()) {
      String alike = absent.get(likeness(id));
      if (alike != null) {
        throw refusal(
            "%s looks like %s. If they are one node, spell them alike; if not, give %2$s as empty cells."
                .formatted(Quoted.text(id), Quoted.text(alike)));
      }
    }
  }

  /** The error that names the ids which each side lacks, and then a way out. */
  public BadInputException refusal(String wayOut) {
    return BadInputException.of(
        "%s %s", NodeIds.mismatch(model, modelIn, found, foundIn).message(), wayOut);
  }

  private static String likeness(String id) {
    String plain = PADDING.matcher(NodeIds.key(id).toLowerCase(Locale.ROOT)).replaceAll("");
    return SEPARATORS.matcher(plain).replaceAll("_");
  }

  /**
   * Names each kind of change that there is.
   *
   * @param absentAs what the cells of an absent node are taken to be
   */
  public void warn(String absentAs, Log log) {
    warnOfCase(log);
    say(log, absent(), "in the model but absent here, and taken as " + absentAs);
    say(log, added(), "new to the model, so passed through, and left out of estimates and scores");
  }

  /** Names the ids that were matched without regard to letter case. */
  public void warnOfCase(Log log) {
    int[] places = match.places();
    List<String> recased =
        IntStream.range(0, places.length)
            .filter(node -> places[node] >= 0)
            .filter(
                node -> !NodeIds.key(found.get(places[node])).equals(NodeIds.key(model.get(node))))
            .mapToObj(node -> found.get(places[node]))
            .toList();
    say(log, recased, "matched to " + modelIn + " without regard to letter case");
  }

  /** Names those of the input's nodes that the model has, but never saw a value for. */
  public void warnOfUnseen(int[] unseen, Log log) {
    say(
        log,
        IntStream.of(unseen)
            .filter(node -> match.places()[node] >= 0)
            .mapToObj(model::get)
            .toList(),
        "in the model but had no value to learn from, so passed through, and left out of estimates and scores");
  }

  private void say(Log log, List<String> ids, String state) {
    if (!ids.isEmpty()) {
      log.say(
          "Warning: %s: %d %s %s: %s.",
          foundIn, ids.size(), ids.size() == 1 ? "node is" : "nodes are", state, Quoted.list(ids));
    }
  }
}
