package gems.io.array;

import gems.data.Log;
import gems.graph.Nodes;
import gems.io.text.CellText;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The ids and places of a variable's stations or grid cells, in C order of their dimensions.
 *
 * @param dimensions one for stations, two for a grid
 */
record CfNodes(NetcdfFile file, CfAxes axes, List<String> dimensions, int size) {
  private static final String ID =
      "(" + CfAxes.NODES + "_?)?(ids?|code|number|names?)|" + CfAxes.NODES;

  /** Ten metres, and coarser than the error of a float. */
  private static final int DECIMALS = 4;

  Nodes read(Log log) throws IOException {
    Variable across = axes.x();
    Variable up = axes.y();
    if (across == null || up == null) {
      return Nodes.named(dimensions.size() == 1 ? stationIds() : cellIds());
    }
    double[] x = spread(across);
    double[] y = spread(up);
    double[] places = new double[2 * size];
    Arrays.setAll(places, i -> (i % 2 == 0 ? x : y)[i / 2]);
    long unplaced =
        IntStream.range(0, size)
            .filter(
                node ->
                    axes.geographic()
                        ? !(Math.abs(x[node]) <= 720 && Math.abs(y[node]) <= 90)
                        : !Double.isFinite(x[node] + y[node]))
            .count();
    boolean regular = unplaced == 0 && across.axes().size() == 1 && up.axes().size() == 1;
    List<String> ids =
        dimensions.size() == 1
            ? stationIds()
            : Optional.of(regular ? each(node -> placeId(x[node], y[node])) : List.<String>of())
                .filter(this::areIds)
                .orElseGet(this::cellIds);
    if (unplaced > 0) {
      log.say(
          "%s and %s give no place for %d of the %d nodes, so no places are taken from the file.",
          CellText.shown(up.name()), CellText.shown(across.name()), unplaced, size);
      return Nodes.named(ids);
    }
    return new Nodes(ids, places, axes.geographic());
  }

  /** A coordinate of each node; at the first time, if it changes. */
  private double[] spread(Variable coordinate) throws IOException {
    List<String> own = coordinate.dimensions();
    int[] count =
        own.stream()
            .mapToInt(name -> dimensions.contains(name) ? (int) coordinate.size(name) : 1)
            .toArray();
    Box box = new Box(new long[count.length], count);
    long[] strides = box.strides(1);
    for (String name : dimensions) {
      if (own.contains(name) && coordinate.size(name) != axes.values().size(name)) {
        throw file.refuse("%s and %s differ in length.", coordinate, axes.values());
      }
    }
    double[] values = file.values(coordinate, box);
    Arrays.setAll(
        values,
        i ->
            Double.isNaN(values[i])
                ? Double.NaN
                : Double.parseDouble(NetcdfFile.text(coordinate, values[i])));
    double[] spread = new double[size];
    for (int node = 0; node < size; node++) {
      long at = 0;
      long rest = node;
      for (int i = dimensions.size() - 1; i >= 0; i--) {
        long length = axes.values().size(dimensions.get(i));
        int axis = own.indexOf(dimensions.get(i));
        at += axis < 0 ? 0 : rest % length * strides[axis];
        rest /= length;
      }
      spread[node] = values[(int) at];
    }
    return spread;
  }

  /** The variable that CF marks as the ids, or else the likeliest that has no repeats. */
  private List<String> stationIds() throws IOException {
    List<Variable> likely =
        file.variables().stream()
            .filter(each -> each.axes().equals(dimensions))
            .filter(
                each ->
                    isMarked(each)
                        || each.isCoordinate()
                        || Variable.plain(each.name()).matches(ID))
            .sorted(
                Comparator.<Variable, Boolean>comparing(each -> !isMarked(each))
                    .thenComparing(each -> !each.isCoordinate())
                    .thenComparing(each -> Variable.plain(each.name()).contains("name")))
            .toList();
    for (Variable variable : likely) {
      List<String> ids = file.texts(variable);
      if (areIds(ids) || (isMarked(variable) && ids.size() == size)) {
        return ids;
      }
    }
    return each(Integer::toString);
  }

  private static boolean isMarked(Variable variable) {
    return variable.text("cf_role").equals("timeseries_id");
  }

  private boolean areIds(List<String> ids) {
    return ids.size() == size && !ids.contains("") && Set.copyOf(ids).size() == size;
  }

  private List<String> cellIds() {
    long width = axes.values().size(dimensions.get(dimensions.size() - 1));
    return each(node -> "r" + node / width + "c" + node % width);
  }

  /** The same for a cell of any cut of the grid, whichever way its axes run. */
  private String placeId(double x, double y) {
    if (!axes.geographic()) {
      return "x" + rounded(x).toPlainString() + "y" + rounded(y).toPlainString();
    }
    BigDecimal north = rounded(y);
    BigDecimal east = rounded(x - 360 * Math.ceil((x - 180) / 360));
    return north.abs().toPlainString()
        + (north.signum() < 0 ? "S" : "N")
        + east.abs().toPlainString()
        + (east.signum() < 0 ? "W" : "E");
  }

  private static BigDecimal rounded(double value) {
    return BigDecimal.valueOf(value).setScale(DECIMALS, RoundingMode.HALF_UP).stripTrailingZeros();
  }

  private List<String> each(IntFunction<String> id) {
    return IntStream.range(0, size).mapToObj(id).toList();
  }
}
