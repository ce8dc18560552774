package gems.graph;

import gems.data.BadInputException;
import gems.data.Quoted;
import java.io.Serializable;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds nodes by id, for files, DataFrames and models alike. Ids are text: 007 is not 7. Only
 * Unicode's spellings are one.
 */
public final class NodeIds implements Serializable {
  private static final long serialVersionUID = 1L;

  private static final char NO_BREAK_SPACE = 0xa0;

  private final Map<String, Integer> places;

  public NodeIds(List<String> ids) {
    places = new HashMap<>(2 * ids.size());
    for (int i = 0; i < ids.size(); i++) {
      places.putIfAbsent(key(ids.get(i)), i);
    }
  }

  /** The one spelling under which an id is looked up. */
  public static String key(String id) {
    for (int i = 0; i < id.length(); i++) {
      if (id.charAt(i) >= NO_BREAK_SPACE) {
        return Normalizer.normalize(id, Normalizer.Form.NFC).replace(NO_BREAK_SPACE, ' ');
      }
    }
    return id;
  }

  /** The first place of an id, or -1. */
  public int indexOf(String id) {
    return places.getOrDefault(key(id), -1);
  }

  public boolean contains(String id) {
    return indexOf(id) >= 0;
  }

  /** Whether more than half of some cells are among these ids. */
  public boolean holdsMost(List<String> cells) {
    return 2 * cells.stream().filter(this::contains).count() > cells.size();
  }

  /** The number of distinct ids. */
  public int size() {
    return places.size();
  }

  /** For each wanted id its place among those found, or -1. */
  public static int[] places(List<String> wanted, List<String> found) {
    return wanted.equals(found)
        ? IntStream.range(0, wanted.size()).toArray()
        : wanted.stream().mapToInt(new NodeIds(found)::indexOf).toArray();
  }

  /** The same, where both must be one set of ids. */
  public static int[] match(
      List<String> wanted, String wantedIn, List<String> found, String foundIn) {
    int[] places = places(wanted, found);
    if (wanted.size() != found.size() || Arrays.stream(places).anyMatch(place -> place < 0)) {
      throw mismatch(wanted, wantedIn, found, foundIn);
    }
    return places;
  }

  /** An error that names the first few ids that each side lacks. */
  public static BadInputException mismatch(
      List<String> wanted, String wantedIn, List<String> found, String foundIn) {
    return BadInputException.of(
        "%s: its %d node ids do not match the %d of %s.%s%s",
        foundIn,
        found.size(),
        wanted.size(),
        wantedIn,
        only(found, foundIn, wanted),
        only(wanted, wantedIn, found));
  }

  private static String only(List<String> ids, String place, List<String> others) {
    NodeIds other = new NodeIds(others);
    List<String> alone = ids.stream().filter(id -> !other.contains(id)).toList();
    return alone.isEmpty() ? "" : " Only in " + place + ": " + Quoted.list(alone) + ".";
  }

  /** The first id that occurs a second time. */
  public static Optional<String> repeated(List<String> ids) {
    NodeIds index = new NodeIds(ids);
    return IntStream.range(0, ids.size())
        .filter(i -> index.indexOf(ids.get(i)) != i)
        .mapToObj(ids::get)
        .findFirst();
  }
}
