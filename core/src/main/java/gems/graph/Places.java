package gems.graph;

import gems.data.BadInputException;
import java.util.Arrays;

/**
 * Nodes as points in the plane, or on the unit sphere, where the date line and the poles are
 * nothing special. Chords rank pairs as great circles do, so the search runs on chords.
 *
 * @param dimension 2 for the plane, 3 for the sphere
 */
record Places(double[] points, int dimension) {
  private static final double EARTH_RADIUS_KM = 6371.0088;

  /** Squares of larger differences would overflow. */
  private static final double FARTHEST = 1e150;

  static Places of(Nodes nodes) {
    double[] given = nodes.coordinates();
    if (given.length != 2L * nodes.size()) {
      throw BadInputException.of(
          "There are %d coordinates for %d nodes; each needs two.", given.length, nodes.size());
    }
    for (int i = 0; i < given.length; i++) {
      double limit = nodes.geographic() && i % 2 == 1 ? 90 : FARTHEST;
      if (!(Math.abs(given[i]) <= limit)) {
        throw BadInputException.of(
            "Node '%s' has the coordinate %s, which is not within ±%s.",
            nodes.ids().get(i / 2), given[i], limit);
      }
    }
    if (!nodes.geographic()) {
      return new Places(given, 2);
    }
    double[] points = new double[3 * nodes.size()];
    for (int node = 0; node < nodes.size(); node++) {
      double degrees = given[2 * node];
      double longitude = Math.toRadians(degrees - 360 * Math.floor(degrees / 360 + 0.5));
      double latitude = Math.toRadians(given[2 * node + 1]);
      double ring = Math.abs(given[2 * node + 1]) == 90 ? 0 : StrictMath.cos(latitude);
      points[3 * node] = ring * StrictMath.cos(longitude);
      points[3 * node + 1] = ring * StrictMath.sin(longitude);
      points[3 * node + 2] = StrictMath.sin(latitude);
    }
    return new Places(points, 3);
  }

  Places subset(int[] nodes) {
    double[] kept = new double[nodes.length * dimension];
    Arrays.setAll(kept, i -> points[nodes[i / dimension] * dimension + i % dimension]);
    return new Places(kept, dimension);
  }

  /** The nearest nodes, with distances in the plane's units or in kilometres. */
  Neighbours nearest(int count) {
    Neighbours found = Neighbours.among(points, dimension, count);
    Arrays.setAll(found.distances(), i -> alongSurface(found.distances()[i]));
    return found;
  }

  /** In the plane's units or in kilometres. */
  double distance(int first, int second) {
    return alongSurface(Math.sqrt(KdTree.squaredDistance(points, dimension, first, second)));
  }

  private double alongSurface(double chord) {
    return dimension == 2 ? chord : 2 * EARTH_RADIUS_KM * StrictMath.asin(Math.min(1, chord / 2));
  }
}
