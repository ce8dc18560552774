package gems.io.array;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which of a variable's dimensions are time and place, by the CF conventions or else by their
 * names.
 *
 * @param time the variable of times or other labels, if there is one
 * @param rows the dimension of the signals; null if there is only one signal
 * @param x with {@code y}, the variables of the nodes' places, if there are any
 */
record CfAxes(
    Variable values,
    @Nullable Variable time,
    @Nullable String rows,
    @Nullable Variable x,
    @Nullable Variable y,
    boolean geographic) {
  private static final String TIME =
      "(valid_?)?times?|t|date|datetime|timestamp|time_counter|tstep";
  private static final String ROWS =
      "samples?|signals?|steps?|records?|hours?|days?|months?|years?";
  static final String NODES =
      "(n_?|num_?)?(station|site|sensor|node|location|point|cell|gauge|feature)s?(_?id)?";
  private static final String GRID =
      "lat|lon|latitude|longitude|[nr]?[xy]|rlat|rlon|south_north|west_east";

  /** The variables that could be signals: neither coordinates nor notes on another variable. */
  static List<Variable> candidates(List<Variable> all) {
    List<Variable> data =
        all.stream()
            .filter(each -> !each.type().isText() && !describes(each, all))
            .filter(each -> of(each, all).hasSignals())
            .toList();
    List<Variable> timed = data.stream().filter(each -> of(each, all).time != null).toList();
    return timed.isEmpty() ? data : timed;
  }

  private static boolean describes(Variable variable, List<Variable> all) {
    return variable.isCoordinate()
        || CfTime.isCounted(variable)
        || isLatitude(variable)
        || isLongitude(variable)
        || Variable.plain(variable.name()).matches(".*_(bnds|bounds)")
        || Stream.of("bounds", "climatology", "coordinates", "ancillary_variables")
            .anyMatch(key -> all.stream().anyMatch(other -> other.lists(key, variable)));
  }

  static CfAxes of(Variable values, List<Variable> all) {
    List<Variable> beside =
        all.stream()
            .filter(each -> !each.name().equals(values.name()))
            .filter(each -> values.dimensions().containsAll(each.axes()))
            .sorted(Comparator.comparing(each -> !values.lists("coordinates", each)))
            .toList();
    Optional<Variable> time =
        beside.stream()
            .filter(each -> each.axes().size() <= 1 && isTime(each))
            .min(
                Comparator.<Variable, Boolean>comparing(
                        each -> each.axes().isEmpty() || each.shape()[0] == 1)
                    .thenComparing(each -> each.axes().isEmpty())
                    .thenComparing(each -> !CfTime.isCounted(each))
                    .thenComparing(each -> !each.isCoordinate()));
    String rows =
        time.flatMap(found -> found.axes().stream().findFirst())
            .or(() -> named(values, TIME))
            .or(() -> time.isPresent() ? Optional.empty() : named(values, ROWS))
            .orElse(null);
    Variable lon = place(beside, rows, CfAxes::isLongitude);
    Variable lat = place(beside, rows, CfAxes::isLatitude);
    boolean geographic = lon != null && lat != null;
    Variable x = geographic ? lon : place(beside, rows, each -> isProjected(each, "x", "easting"));
    Variable y = geographic ? lat : place(beside, rows, each -> isProjected(each, "y", "northing"));
    CfAxes axes =
        x == null || y == null
            ? new CfAxes(values, null, rows, null, null, false)
            : new CfAxes(values, null, rows, x, y, geographic);
    String chosen =
        rows != null || time.isPresent()
            ? rows
            : values.dimensions().stream()
                .filter(
                    name ->
                        !axes.placed().contains(name)
                            && !Variable.plain(name).matches(NODES + "|" + GRID))
                .findFirst()
                .orElse(null);
    Variable labels =
        time.filter(found -> chosen == null || !found.axes().isEmpty())
            .or(
                () ->
                    beside.stream()
                        .filter(each -> each.isCoordinate() && each.name().equals(chosen))
                        .findFirst())
            .orElse(null);
    return new CfAxes(values, labels, chosen, axes.x, axes.y, geographic);
  }

  private static Optional<String> named(Variable values, String pattern) {
    return values.dimensions().stream()
        .filter(name -> Variable.plain(name).matches(pattern))
        .findFirst();
  }

  private static @Nullable Variable place(
      List<Variable> beside, @Nullable String rows, Predicate<Variable> role) {
    return beside.stream()
        .filter(each -> !each.type().isText() && role.test(each))
        .filter(each -> each.axes().stream().anyMatch(name -> !name.equals(rows)))
        .findFirst()
        .orElse(null);
  }

  static boolean isTime(Variable variable) {
    boolean named =
        Variable.plain(variable.name()).matches(TIME)
            || variable.text("standard_name").equals("time")
            || variable.text("axis").equals("T");
    return named || (variable.isCoordinate() && CfTime.isCounted(variable));
  }

  private static boolean isLatitude(Variable variable) {
    return variable.text("units").matches("(?i)degrees?[_ ]?n(orth)?")
        || variable.text("standard_name").equals("latitude")
        || (!variable.text("standard_name").startsWith("grid_")
            && Variable.plain(variable.name()).matches("(nav_|x|station_)?lat(itude)?s?"));
  }

  private static boolean isLongitude(Variable variable) {
    return variable.text("units").matches("(?i)degrees?[_ ]?e(ast)?")
        || variable.text("standard_name").equals("longitude")
        || (!variable.text("standard_name").startsWith("grid_")
            && Variable.plain(variable.name()).matches("(nav_|x|station_)?lon(g|gitude)?s?"));
  }

  private static boolean isProjected(Variable variable, String letter, String word) {
    return variable.text("standard_name").equals("projection_" + letter + "_coordinate")
        || variable.text("axis").equalsIgnoreCase(letter)
        || Variable.plain(variable.name()).matches(letter + "|" + word);
  }

  /** Whether it has both times and something to be nodes. */
  boolean hasSignals() {
    return (time != null || rows != null) && !others().isEmpty();
  }

  /** The dimensions beside that of the signals. */
  List<String> others() {
    return values.dimensions().stream().filter(name -> !name.equals(rows)).toList();
  }

  /** The dimensions along which the places vary. */
  List<String> placed() {
    return others().stream()
        .filter(
            name -> x != null && y != null && (x.axes().contains(name) || y.axes().contains(name)))
        .toList();
  }

  /** The dimensions of the nodes: those of the places, or the likeliest that are not fixed. */
  List<String> nodes(List<String> fixed) {
    List<String> free = others().stream().filter(name -> !fixed.contains(name)).toList();
    List<String> several = free.stream().filter(name -> values.size(name) > 1).toList();
    return Stream.of(
            placed(),
            free.stream().filter(name -> Variable.plain(name).matches(NODES)).limit(1).toList(),
            free.stream().filter(name -> Variable.plain(name).matches(GRID)).limit(2).toList(),
            several.stream().limit(1).toList(),
            free.stream().limit(1).toList())
        .filter(names -> !names.isEmpty())
        .findFirst()
        .orElse(List.of());
  }
}
