package gems.prepare;

import gems.data.BadInputException;
import gems.graph.Nodes;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.io.Serializable;
import java.util.Arrays;

/**
 * Points spread evenly over a box, its edges included, and numbered row by row from the south-west.
 * A box whose west lies beyond its east crosses the date line.
 */
public record Grid(double south, double west, double north, double east, int rows, int columns)
    implements Serializable {
  private static final int TURN = 360;

  /** Reads {@code S,W,N,E} and {@code ROWSxCOLUMNS}. */
  public static Grid parse(String box, String size) {
    double[] edges =
        Arrays.stream(box.split(",", -1))
            .map(String::strip)
            .mapToDouble(DecimalMark.POINT::parse)
            .toArray();
    if (edges.length != 4
        || !Arrays.stream(edges).allMatch(Double::isFinite)
        || edges[0] >= edges[2]
        || edges[1] == edges[3]) {
      throw BadInputException.of(
          "--bbox must be SOUTH,WEST,NORTH,EAST with south below north, such as 40.6,-74.1,40.9,-73.7, not '%s'.",
          box);
    }
    String[] counts = size.strip().split("[xX\u00d7]", -1);
    if (counts.length > 2
        || !Arrays.stream(counts)
            .allMatch(count -> count.matches("[1-9]\\d{0,7}") && !count.equals("1"))) {
      throw BadInputException.of(
          "--grid must be ROWSxCOLUMNS, each at least 2, such as 150x150, not '%s'.", size);
    }
    Grid grid =
        new Grid(
            edges[0],
            edges[1],
            edges[2],
            edges[3],
            Integer.parseInt(counts[0]),
            Integer.parseInt(counts[counts.length - 1]));
    if ((long) grid.rows * grid.columns > Integer.MAX_VALUE) {
      throw BadInputException.of(
          "--grid %s has more points than the limit of %,d.", size, Integer.MAX_VALUE);
    }
    return grid;
  }

  /** Refuses a box that the events' kind of coordinates cannot have. */
  void check(boolean degrees) {
    if (degrees
        ? south < -90 || north > 90 || Math.abs(west) > TURN || Math.abs(east) > TURN
        : west > east) {
      throw new BadInputException(
          degrees
              ? "--bbox is SOUTH,WEST,NORTH,EAST, with latitudes within 90 degrees and longitudes within 360."
              : "--bbox must have its west below its east for x and y.");
    }
  }

  private double width() {
    return east > west ? east - west : east + TURN - west;
  }

  /** The nearest point, or -1 outside the box. Midway, the even row or column wins. */
  int point(double y, double x, boolean degrees) {
    double across = x - west;
    if (degrees && (across < 0 || across > width())) {
      across -= TURN * Math.floor(across / TURN);
    }
    if (y < south || y > north || across < 0 || across > width()) {
      return -1;
    }
    return (int) Math.rint((y - south) / (north - south) * (rows - 1)) * columns
        + (int) Math.rint(across / width() * (columns - 1));
  }

  String id(int point) {
    return "r" + point / columns + "c" + point % columns;
  }

  double y(int point) {
    return south + (north - south) * (point / columns) / (rows - 1);
  }

  double x(int point) {
    double x = west + width() * (point % columns) / (columns - 1);
    return west > east && x > TURN / 2.0 ? x - TURN : x;
  }

  /** A coordinate to six decimals, or as many more as a fine grid needs. */
  double rounded(double coordinate) {
    double step = Math.min((north - south) / (rows - 1), width() / (columns - 1));
    double scale = Math.pow(10, Math.max(6, 2 - Math.floor(Math.log10(step))));
    return Math.rint(coordinate * scale) / scale;
  }

  /** The points of nodes that an earlier run wrote. Those of another grid are refused. */
  int[] points(Nodes nodes, String file) {
    int[] points = new int[nodes.size()];
    for (int node = 0; node < points.length; node++) {
      String id = nodes.ids().get(node);
      String[] place =
          id.matches("r(0|[1-9]\\d{0,7})c(0|[1-9]\\d{0,7})")
              ? id.substring(1).split("c")
              : new String[] {"" + rows, "0"};
      int row = Integer.parseInt(place[0]);
      int column = Integer.parseInt(place[1]);
      points[node] = row * columns + column;
      if (row >= rows
          || column >= columns
          || (nodes.placed()
              && !isAt(
                  points[node],
                  nodes.coordinates()[2 * node],
                  nodes.coordinates()[2 * node + 1]))) {
        throw BadInputException.of(
            "%s: the node %s is not a point of this --bbox and --grid. Give those that the file was made with.",
            file, CellText.shown(id));
      }
    }
    return points;
  }

  private boolean isAt(int point, double x, double y) {
    return Math.abs(y - y(point)) < 0.1 * (north - south) / (rows - 1)
        && Math.abs(x - x(point)) < 0.1 * width() / (columns - 1);
  }
}
