package gems.api;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.data.Spelling;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.time.Timeline;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Checks what callers pass, and turns it into the core's types. */
final class Arguments {
  /** The names that this package's callers type, for messages. */
  static final Spelling SPELLING =
      Spelling.inCode(
          Map.of(
              "nodes", "withCoordinates or withLocations",
              "edges", "withEdges",
              "missing", "NaN in place of",
              "overwrite", "overwrite=true",
              "label-column", "in sequence",
              "max-error", "maxError",
              "noise-sigma", "noiseSigma"),
          name -> name);

  private Arguments() {}

  static <T> T present(@Nullable T argument, String name) {
    if (argument == null) {
      throw BadInputException.of("%s is null.", name);
    }
    return argument;
  }

  static Signals signals(double[][] rows) {
    for (int row = 0; row < present(rows, "signals").length; row++) {
      double[] signal = present(rows[row], "Signal " + row);
      for (int node = 0; node < signal.length; node++) {
        if (Double.isInfinite(signal[node])) {
          throw BadInputException.of(
              "Signal %d is infinite at node %d. Mark a missing cell with NaN.", row, node);
        }
      }
    }
    return Signals.of(rows);
  }

  static Timeline timeline(Signals signals, List<LocalDateTime> times) {
    if (present(times, "times").size() != signals.count()) {
      throw BadInputException.of(
          "There are %d signals, but %d times.", signals.count(), times.size());
    }
    long[] milliseconds = new long[times.size()];
    int row = 0;
    for (LocalDateTime time : times) {
      milliseconds[row] = Timeline.milliseconds(present(time, "Time " + row));
      row++;
    }
    Timeline timeline = Timeline.of(milliseconds, Log.SILENT);
    if (timeline == null) {
      throw new BadInputException(
          "A sequence needs two signals or more, most of them at a time of their own. Leave the times out to treat each signal by itself.");
    }
    return timeline;
  }

  /** The atoms of a code may come in any order, and one that is repeated adds up. */
  static SparseColumns codes(List<GraphDictionary.Code> codes, int atoms) {
    List<SparseVector> columns = new ArrayList<>();
    for (GraphDictionary.Code code : present(codes, "codes")) {
      String name = "Code " + columns.size();
      int[] chosen = present(present(code, name).atoms(), name + "'s array of atoms");
      double[] values = present(code.values(), name + "'s array of values");
      if (chosen.length != values.length) {
        throw BadInputException.of(
            "%s has %d atoms, but %d values.", name, chosen.length, values.length);
      }
      SortedMap<Integer, Double> sums = new TreeMap<>();
      for (int i = 0; i < chosen.length; i++) {
        if (chosen[i] < 0 || chosen[i] >= atoms) {
          throw BadInputException.of(
              "%s has atom %d, but the atoms are 0 to %d.", name, chosen[i], atoms - 1);
        }
        if (!Float.isFinite(sums.merge(chosen[i], values[i], Double::sum).floatValue())) {
          throw BadInputException.of(
              "%s has the value %s for atom %d, which is not finite, or too large.",
              name, values[i], chosen[i]);
        }
      }
      columns.add(
          new SparseVector(
              sums.keySet().stream().mapToInt(Integer::intValue).toArray(),
              sums.values().stream().mapToDouble(Double::doubleValue).toArray()));
    }
    return SparseColumns.of(atoms, columns);
  }
}
