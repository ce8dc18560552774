package gems.quality;

import gems.data.Signals;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The rule that says which cells of a run of signals are wild.
 *
 * <p>A cell's departure is its distance from its node's median. The <i>reach</i> of some departures
 * starts at their bulk, and climbs through the larger ones for as long as each is within a factor,
 * the <i>gap</i>, of the last. Real peaks thin out gradually, so the reach climbs to the top of
 * them, however heavy their tail. A wild value stands beyond a gap, and the reach stops below it.
 *
 * <p>A cell is wild if it lies a gap beyond both the reach of its node and that of all nodes
 * together. Where nodes have different units, it is enough to lie several gaps beyond its own node
 * and the median node. The gap is 4, and wider for few signals. Suspected codes for "no value" are
 * left out of medians and reaches, so that they are found whatever their share. With a {@link
 * Precedent}, a wild cell must also lie a gap beyond all that its node did before.
 *
 * <p>Most signals are cleared by their {@link NodeRanges} and a sample of the nodes; others cost a
 * few passes over the cells. The result depends on the signals given and on nothing else, so a
 * borderline cell may be judged otherwise in other company.
 */
public final class WildCells {
  static final double GAP = 4;

  /** With this many signals the gap is twice as wide. Earlier signals count as so many more. */
  private static final int FEW_SIGNALS = 24;

  /** How much wider the gap is where the other nodes' large departures are set aside. */
  private static final double ALONE = 6;

  /** The shares of all departures, and of one node's, that lie above their bulk. */
  private static final double POOLED_TAIL = 0.05;

  private static final double NODE_TAIL = 0.1;
  private static final int SHORTEST_TAIL = 3;

  /** The bulk of earlier signals, in units of their root mean square. */
  private static final double EARLIER_BULK = 3;

  private static final int ROWS_FOR_MEDIAN = 31;

  /** With fewer values, a node's earlier mean is a better centre than their median. */
  private static final int TELLING_VALUES = 8;

  /** Departures are binned by their exponent and three more bits: eight bins to a doubling. */
  private static final int BIN_SHIFT = 49;

  /** One run of nodes in so many is a larger share of the cells than the pooled tail is. */
  private static final int SAMPLED_RUNS = 12;

  private static final int RUN = 8;
  private static final int NODES_FOR_MEDIAN = 1001;

  private final Signals signals;
  private final NodeRanges ranges;
  private final double[] codes;
  private final double[] centres;
  private final double[] largest;
  private final BitSet wild = new BitSet();

  /** Judges signals by themselves. */
  public static WildCells in(Signals signals) {
    return in(signals, Precedent.NONE);
  }

  /** Judges signals, however few, with the help of earlier ones. */
  public static WildCells in(Signals signals, Precedent earlier) {
    return new WildCells(signals, earlier);
  }

  private WildCells(Signals signals, Precedent earlier) {
    this.signals = signals;
    ranges = NodeRanges.of(signals);
    codes = MissingCodes.in(signals, ranges);
    centres = new double[signals.size()];
    largest = new double[signals.size()];
    if (codes.length > 0 || !isClear(earlier)) {
      judge(earlier);
    }
  }

  private void judge(Precedent earlier) {
    int count = signals.count();
    int[] all = IntStream.range(0, signals.size()).toArray();
    measure(all, earlier);
    double gap = gap(earlier);
    double pooled = pooledReach(all, earlier);
    double typical = typical();
    double wideGap = ALONE * gap(count);
    double middle = codes.length == 0 ? 0 : median(centres, Double.NEGATIVE_INFINITY);
    for (int node : all) {
      double limit = Math.min(gap * pooled, wideGap * typical);
      if (largest[node] > limit) {
        double[] own = departures(node);
        limit = Math.min(limit(own, pooled, gap), limit(own, typical, wideGap));
      }
      if (largest[node] > limit || codes.length > 0) {
        mark(node, Double.isNaN(centres[node]) ? middle : centres[node], limit, earlier);
      }
    }
  }

  /**
   * Whether {@link #judge} is sure to find nothing. The reach of some nodes is at most that of all,
   * and no departure exceeds the range of a node's values and its earlier mean.
   */
  private boolean isClear(Precedent earlier) {
    int[] sample = ranges.nodes(node -> node / RUN % SAMPLED_RUNS == 0);
    measure(sample, earlier);
    if (signals.count() >= FEW_SIGNALS) {
      measure(Sampling.places(signals.size(), NODES_FOR_MEDIAN), earlier);
    }
    double limit =
        Math.min(
            gap(earlier) * pooledReach(sample, earlier), ALONE * gap(signals.count()) * typical());
    double[] means = earlier.means();
    for (int node = 0; node < signals.size(); node++) {
      double low = ranges.lowest()[node];
      double high = ranges.highest()[node];
      double span =
          means.length == 0 ? high - low : Math.max(high, means[node]) - Math.min(low, means[node]);
      if (!(span <= limit)) {
        return false;
      }
    }
    return true;
  }

  /** Finds the centres of some nodes, and their largest departures. */
  private void measure(int[] nodes, Precedent earlier) {
    int[] rows = Sampling.places(signals.count(), ROWS_FOR_MEDIAN);
    for (int node : nodes) {
      centres[node] = centre(node, rows, earlier.means());
      double low = ranges.lowest()[node];
      double high = ranges.highest()[node];
      double most = Math.max(high - centres[node], centres[node] - low);
      if (isCode(low) || isCode(high)) {
        most = unsortedDepartures(node).max().orElse(0);
      }
      largest[node] = most > 0 ? most : 0;
    }
  }

  /** The largest departure of the median node. */
  private double typical() {
    return signals.count() < FEW_SIGNALS ? Double.POSITIVE_INFINITY : median(largest, 0);
  }

  private double gap(Precedent earlier) {
    return gap(signals.count() + (earlier.means().length > 0 ? FEW_SIGNALS : 0));
  }

  private static double gap(int signals) {
    return GAP * (1 + FEW_SIGNALS / (double) Math.max(1, signals));
  }

  /** NaN if the node has too few values to have one. */
  private double centre(int node, int[] rows, double[] means) {
    double[] known = new double[rows.length];
    int count = 0;
    for (int row : rows) {
      double value = signals.values()[row * signals.size() + node];
      if (!Double.isNaN(value) && !isCode(value)) {
        known[count++] = value;
      }
    }
    if (count < TELLING_VALUES && rows.length < signals.count()) {
      return centre(node, IntStream.range(0, signals.count()).toArray(), means);
    }
    if (count < TELLING_VALUES && means.length > 0) {
      return means[node];
    }
    Arrays.sort(known, 0, count);
    return count < 3 ? Double.NaN : known[count / 2];
  }

  private double departure(int node, double value) {
    return isCode(value) ? Double.NaN : Math.abs(value - centres[node]);
  }

  /** The reach of some measured nodes together. Its tail is as long as that of all could be. */
  private double pooledReach(int[] nodes, Precedent earlier) {
    int[] counts = new int[1 << (Long.SIZE - 1 - BIN_SHIFT)];
    long departures = 0;
    for (int start = 0; start < signals.values().length; start += centres.length) {
      departures += addToBins(nodes, start, counts);
    }
    long most = departures + (long) signals.count() * (centres.length - nodes.length);
    double tail = Math.min(most / 2, Math.max(SHORTEST_TAIL, POOLED_TAIL * most));
    double gap = gap(earlier);
    double reach = EARLIER_BULK * earlier.scale();
    for (int bin = 0; bin < counts.length; bin++) {
      double foot = Double.longBitsToDouble((long) bin << BIN_SHIFT);
      if (counts[bin] > 0 && (departures > tail || foot <= gap * reach)) {
        reach = Math.max(reach, Double.longBitsToDouble((bin + 1L) << BIN_SHIFT));
      }
      departures -= counts[bin];
    }
    return reach;
  }

  /** Counts one signal's departures at some nodes, and returns how many are above zero. */
  private int addToBins(int[] nodes, int start, int[] counts) {
    int added = 0;
    for (int node : nodes) {
      double departure = departure(node, signals.values()[start + node]);
      if (departure > 0) {
        counts[(int) (Double.doubleToRawLongBits(departure) >>> BIN_SHIFT)]++;
        added++;
      }
    }
    return added;
  }

  /** A node's departures, ascending. */
  private double[] departures(int node) {
    return unsortedDepartures(node).sorted().toArray();
  }

  private DoubleStream unsortedDepartures(int node) {
    return IntStream.range(0, signals.count())
        .mapToDouble(row -> departure(node, signals.values()[row * signals.size() + node]))
        .filter(departure -> departure >= 0);
  }

  /** A gap beyond the reach of one node's departures, which is at least {@code least}. */
  private static double limit(double[] sorted, double least, double gap) {
    long moved = Arrays.stream(sorted).filter(departure -> departure > 0).count();
    double tail = Math.min((sorted.length + 1) / 2, Math.max(SHORTEST_TAIL, NODE_TAIL * moved));
    double reach = least;
    for (int i = 0;
        i < sorted.length && (sorted.length - i > tail || sorted[i] <= gap * reach);
        i++) {
      reach = Math.max(reach, sorted[i]);
    }
    return gap * reach;
  }

  /** The lower median of the numbers above a floor; infinite if there are none. */
  private static double median(double[] numbers, double floor) {
    double[] sorted =
        Arrays.stream(Sampling.places(numbers.length, NODES_FOR_MEDIAN))
            .mapToDouble(place -> numbers[place])
            .filter(number -> number > floor)
            .sorted()
            .toArray();
    return sorted.length == 0 ? Double.POSITIVE_INFINITY : sorted[(sorted.length - 1) / 2];
  }

  /**
   * A node without a centre of its own has only its codes judged. Infinity is left to be refused.
   */
  private void mark(int node, double centre, double limit, Precedent earlier) {
    double[] values = signals.values();
    for (int cell = node; cell < values.length; cell += centres.length) {
      if (Math.abs(values[cell] - centre) > limit
          && Double.isFinite(values[cell])
          && !earlier.allows(node, values[cell])
          && (!Double.isNaN(centres[node]) || isCode(values[cell]))) {
        wild.set(cell);
      }
    }
  }

  /** The range of each node, wild cells and all. */
  public NodeRanges ranges() {
    return ranges;
  }

  /** The places of the wild cells among the signals' values, ascending. */
  public IntStream cells() {
    return wild.stream();
  }

  /** The signals with their wild cells missing; the same signals if they have none. */
  public Signals blanked() {
    if (wild.isEmpty()) {
      return signals;
    }
    double[] values = signals.values().clone();
    cells().forEach(cell -> values[cell] = Double.NaN);
    return new Signals(signals.size(), values);
  }

  /**
   * The numbers that seem to stand for "no value", ascending. Their cells are wild only if they lie
   * far enough out, as -9999 does among temperatures, and -1 among counts does not.
   */
  public double[] codes() {
    return codes.clone();
  }

  /** Whether a value is among the {@link #codes}. */
  public boolean isCode(double value) {
    for (double code : codes) {
      if (value == code) {
        return true;
      }
    }
    return false;
  }
}
