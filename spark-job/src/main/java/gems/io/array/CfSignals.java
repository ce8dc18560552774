package gems.io.array;

import gems.data.Log;
import gems.graph.Nodes;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A NetCDF variable as signals: a row for each time, and a node for each station or grid cell.
 *
 * @param time the variable that labels the signals, if there is one
 * @param rowAxis -1 if the variable is one signal
 * @param nodeAxes in rising order
 * @param origin the chosen place along each other axis, and 0 along these
 */
public record CfSignals(
    Variable values,
    @Nullable Variable time,
    int rowAxis,
    int[] nodeAxes,
    long[] origin,
    Nodes nodes)
    implements Serializable {
  /** The rows worth reading together where each node's times lie together. */
  private static final int RUN_ROWS = 512;

  /** Some signals, in the order in which the file has their cells. */
  public record Band(double[] cells, int rowStride, int[] nodeOffsets) {
    public double get(int row, int node) {
      return cells[row * rowStride + nodeOffsets[node]];
    }
  }

  /**
   * Finds the variable and its axes.
   *
   * @param name null for the only variable that could be the signals
   * @param channel for each further dimension a position from 0, or NAME=VALUE; separated by commas
   */
  public static CfSignals of(
      NetcdfFile file, @Nullable String name, @Nullable String channel, Log log)
      throws IOException {
    Variable values = choose(file, name);
    CfAxes axes = CfAxes.of(values, file.variables());
    List<String> choices = channel == null ? List.of() : List.of(channel.split("\\s*,\\s*"));
    List<String> dimensions =
        axes.nodes(
            choices.stream()
                .filter(each -> each.contains("="))
                .map(each -> each.split("=", 2)[0])
                .toList());
    if (values.type().isText() || !axes.hasSignals() || dimensions.isEmpty()) {
      throw file.refuse(
          "%s is not numbers over time and place. Choose another with --array.", values);
    }
    double size = dimensions.stream().mapToDouble(values::size).reduce(1, (a, b) -> a * b);
    if (size > Limits.COLUMNS) {
      throw file.refuse(
          "%s has %,.0f nodes, and the limit is %,d. Cut out a region, or take a coarser grid.",
          values, size, Limits.COLUMNS);
    }
    if (values.cells() == 0) {
      throw file.refuse("%s has no rows of data.", values);
    }
    file.checkSize(values);
    CfSignals signals =
        new CfSignals(
            values,
            axes.time(),
            axes.rows() == null ? -1 : values.dimensions().indexOf(axes.rows()),
            dimensions.stream().mapToInt(values.dimensions()::indexOf).toArray(),
            origin(file, axes, dimensions, choices),
            new CfNodes(file, axes, dimensions, (int) size).read(log));
    signals.labels(file, 0, 1);
    return signals;
  }

  private static Variable choose(NetcdfFile file, @Nullable String name) {
    List<Variable> all = file.variables();
    List<Variable> candidates = CfAxes.candidates(all);
    List<Variable> found =
        name == null
            ? candidates
            : all.stream().filter(each -> each.name().equals(name.replaceFirst("^/", ""))).toList();
    List<Variable> shown = candidates.isEmpty() ? all : candidates;
    String list =
        shown.stream()
            .limit(30)
            .map(each -> CellText.shown(each.toString()))
            .collect(Collectors.joining(", "));
    if (all.stream()
            .anyMatch(
                each ->
                    !(each.text("sample_dimension") + each.text("instance_dimension")).isEmpty())
        || found.stream().anyMatch(each -> hasOwnTimes(each, all))) {
      throw file.refuse(
          "its stations each have times of their own, as in CF's ragged and incomplete arrays, which are not read. Save it as a long table of time, node and value; it has %s.",
          list);
    }
    if (found.size() == 1) {
      return found.get(0);
    }
    if (name != null) {
      throw file.refuse("has no variable %s for --array. It has %s.", CellText.shown(name), list);
    }
    throw found.isEmpty()
        ? file.refuse("has no variable of numbers over time and place. It has %s.", list)
        : file.refuse("has the variables %s. Choose one with --array.", list);
  }

  private static boolean hasOwnTimes(Variable values, List<Variable> all) {
    return all.stream().noneMatch(each -> CfTime.isCounted(each) && each.axes().size() <= 1)
        && all.stream()
            .anyMatch(
                each ->
                    CfTime.isCounted(each)
                        && CfAxes.isTime(each)
                        && values.dimensions().containsAll(each.axes()));
  }

  private static long[] origin(
      NetcdfFile file, CfAxes axes, List<String> nodes, List<String> choices) throws IOException {
    Variable values = axes.values();
    long[] origin = new long[values.shape().length];
    List<String> left = new ArrayList<>(choices);
    for (String dimension : axes.others().stream().filter(name -> !nodes.contains(name)).toList()) {
      long size = values.size(dimension);
      String choice =
          left.stream()
              .filter(each -> each.startsWith(dimension + "="))
              .findFirst()
              .or(() -> left.stream().filter(each -> size > 1 && !each.contains("=")).findFirst())
              .orElse(null);
      if (choice == null && size == 1) {
        continue;
      }
      left.remove(choice);
      List<String> labels = List.of();
      for (Variable each : file.variables()) {
        labels = each.isCoordinate() && each.name().equals(dimension) ? file.texts(each) : labels;
      }
      long place = choice == null ? -1 : place(choice, labels);
      if (place < 0 || place >= size) {
        throw file.refuse(
            "%s has %d places along %s. Choose one with --channel, from 0 to %d%s.",
            values,
            size,
            CellText.shown(dimension),
            size - 1,
            labels.isEmpty()
                ? ""
                : ", or as " + dimension + "=VALUE, of " + CellText.listed(labels));
      }
      origin[values.dimensions().indexOf(dimension)] = place;
    }
    if (!left.stream().allMatch("0"::equals)) {
      throw file.refuse(
          "%s has no further dimension for --channel %s.", values, CellText.listed(left));
    }
    return origin;
  }

  private static long place(String choice, List<String> labels) {
    String value = choice.substring(choice.indexOf('=') + 1);
    if (labels.isEmpty() || !choice.contains("=")) {
      return value.matches("\\d{1,18}") ? Long.parseLong(value) : -1;
    }
    double number = DecimalMark.POINT.parse(value);
    return labels.indexOf(labels.contains(value) ? value : CellText.of(number));
  }

  /** The number of signals. */
  public long rows() {
    return rowAxis < 0 ? 1 : values.shape()[rowAxis];
  }

  /** The number of signals that cost little more to read than one of them. */
  public int rowsTogether() {
    if (rowAxis >= 0 && values.chunk().length > 0) {
      return Math.max(1, values.chunk()[rowAxis]);
    }
    return rowAxis > nodeAxes[0] ? RUN_ROWS : 1;
  }

  /** Whether the labels are dates. */
  public boolean isDated() {
    return time != null && CfTime.isCounted(time);
  }

  /** The labels of some signals, or none if the file has none. */
  public List<String> labels(NetcdfFile file, long first, int count) throws IOException {
    Variable labels = time;
    if (labels == null) {
      return List.of();
    }
    if (rowAxis >= 0 && labels.shape()[0] < rows()) {
      throw file.refuse("%s has fewer times than %s.", labels, values);
    }
    if (labels.type().isText()) {
      return file.texts(labels).subList((int) first, (int) first + count);
    }
    double[] counts =
        file.values(
            labels,
            rowAxis < 0 ? Box.of(new long[0]) : new Box(new long[] {first}, new int[] {count}));
    if (!isDated()) {
      return Arrays.stream(counts).mapToObj(value -> NetcdfFile.text(labels, value)).toList();
    }
    CfTime clock =
        CfTime.of(labels.text("units"), labels.text("calendar"))
            .orElseThrow(
                () ->
                    file.refuse(
                        "the times of %s, with the units %s and the calendar %s, are not understood. Give units such as 'hours since 2020-01-01' and a calendar of CF.",
                        labels,
                        CellText.shown(labels.text("units")),
                        CellText.shown(labels.text("calendar"))));
    boolean single = labels.type().kind() == 'f' && labels.type().bytes() == 4;
    List<String> texts = new ArrayList<>();
    for (double value : counts) {
      if (!clock.holds(value)) {
        throw file.refuse(
            "%s has no time at place %d (counted from 0). Save the file without such rows.",
            labels, first + texts.size());
      }
      boolean whole = value == Math.rint(value);
      texts.add(clock.label(value, single && !whole ? Math.ulp((float) value) / 2 : 0));
    }
    return texts;
  }

  /** Reads some signals. */
  public Band read(NetcdfFile file, long first, int count) throws IOException {
    Box box = new Box(origin.clone(), new int[origin.length]);
    Arrays.fill(box.count(), 1);
    Arrays.stream(nodeAxes).forEach(axis -> box.count()[axis] = (int) values.shape()[axis]);
    if (rowAxis >= 0) {
      box.from()[rowAxis] = first;
      box.count()[rowAxis] = count;
    }
    long[] strides = box.strides(1);
    int[] offsets = {0};
    for (int axis : nodeAxes) {
      offsets =
          Arrays.stream(offsets)
              .flatMap(
                  outer ->
                      IntStream.range(0, box.count()[axis])
                          .map(i -> outer + i * (int) strides[axis]))
              .toArray();
    }
    return new Band(file.values(values, box), rowAxis < 0 ? 0 : (int) strides[rowAxis], offsets);
  }
}
