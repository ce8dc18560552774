package gems.io.input;

import gems.data.Log;
import gems.data.Quoted;
import gems.data.Signals;
import gems.graph.NodeChanges;
import gems.graph.NodeMatch;
import gems.io.fs.Limits;
import gems.io.table.Batches;
import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.table.Table.Slice;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Signals with a row each. A slice of a file is a block, read again whenever Spark needs it, and
 * small files share a block. A large slice that cannot be entered in the middle (gzip, UTF-16, a
 * Parquet row group) is read by one task and dealt out through a shuffle.
 */
final class WideLayout implements SignalLayout {

  private record Piece(WideColumns columns, Slice slice) implements Serializable {
    long cells() {
      return slice.rows() * Math.max(4, columns.values().length);
    }

    Table.Rows open() throws IOException {
      return columns.table().open(slice, columns.all());
    }

    LabelledSignals read() throws IOException {
      try (Table.Rows rows = open()) {
        return columns.read(
            rows, slice.rows() + (slice.exact() ? 0 : slice.rows() / 32), Long.MAX_VALUE);
      }
    }
  }

  /** Pieces that one task reads, as the blocks from {@code first} on. */
  private record Task(List<Piece> pieces, int first, int blocks) implements Serializable {}

  private final List<WideColumns> files;
  private final List<String> ids;
  private final boolean byPosition;
  private @Nullable List<Task> tasks;
  private @Nullable JavaRDD<LabelledSignals> blocks;

  private WideLayout(List<WideColumns> files, List<String> ids, boolean byPosition) {
    this.byPosition = byPosition;
    this.ids = ids;
    this.files = files;
  }

  /** Matches the files' columns to each other, and reads each head for mistakes. */
  static WideLayout of(List<WideColumns> files, SignalOptions options, Log log) {
    WideColumns first = files.get(0);
    for (WideColumns file : files) {
      if (file.values().length == 0) {
        throw file.table()
            .refuse(
                "has no columns of numbers; it has %s. If the delimiter was mistaken, give --delimiter.",
                CellText.listed(file.table().columns()));
      }
      if (file.labels().isEmpty() != first.labels().isEmpty()) {
        throw file.table()
            .refuse(
                "only one of this file and %s has a column of labels. Give --label-column, or a glob that leaves one of them out.",
                first.table().file().location());
      }
      file.table().checkHead(file.values());
    }
    if (files.stream()
        .flatMap(file -> file.table().slices().stream())
        .allMatch(slice -> slice.rows() == 0)) {
      throw first.table().refuse("has no rows of data.");
    }
    List<String> ids = allNodes(files, options);
    List<WideColumns> aligned = new ArrayList<>();
    BitSet partial = new BitSet();
    for (WideColumns file : files) {
      NodeMatch match = NodeMatch.between(file.names(), ids);
      match.lacking().forEach(partial::set);
      aligned.add(file.reordered(match.places()));
    }
    if (!partial.isEmpty()) {
      log.say(
          "Warning: not all files have the same nodes. These are missing where a file lacks them: %s.",
          Quoted.list(partial.stream().mapToObj(ids::get).toList()));
    }
    return new WideLayout(aligned, ids, first.byPosition(options));
  }

  /** The nodes of all files, as they first appear. Each file must have most of those before it. */
  private static List<String> allNodes(List<WideColumns> files, SignalOptions options) {
    List<String> ids = new ArrayList<>(files.get(0).names());
    String before = files.get(0).table().file().location().toString();
    for (WideColumns file : files) {
      NodeChanges changes =
          new NodeChanges(file.names(), file.table().file().location().toString(), ids, before);
      if (file.byPosition(options) && file.values().length != ids.size()) {
        throw changes.refusal(NodeChanges.BY_POSITION);
      }
      changes.check(false);
      ids.addAll(changes.added());
    }
    return List.copyOf(ids);
  }

  @Override
  public List<String> nodeIds() {
    return ids;
  }

  @Override
  public boolean byPosition() {
    return byPosition;
  }

  @Override
  public @Nullable String labelName() {
    WideColumns first = files.get(0);
    return first.labels().isEmpty() ? null : first.labels().name(first.table());
  }

  @Override
  public ColumnUse columnUse() {
    WideColumns first = files.get(0);
    return new ColumnUse(
        SignalOptions.Layout.WIDE,
        ColumnUse.names(first.table(), first.labels().columns()),
        List.of(),
        List.of());
  }

  @Override
  public JavaRDD<LabelledSignals> blocks(JavaSparkContext spark) {
    if (blocks == null) {
      List<Task> all = tasks(spark);
      Task last = all.get(all.size() - 1);
      int count = last.first() + last.blocks();
      JavaRDD<Task> spread = files.get(0).table().withSlices(Shuffle.spread(spark, all));
      blocks =
          count == all.size()
              ? spread.map(WideLayout::read)
              : Shuffle.send(spread.flatMap(WideLayout::deal), count);
    }
    return blocks;
  }

  @Override
  public List<Integer> counts(JavaSparkContext spark) {
    List<Task> all = tasks(spark);
    if (all.stream().anyMatch(task -> task.blocks() > 1)) {
      return SignalLayout.super.counts(spark);
    }
    boolean known =
        all.stream()
            .flatMap(task -> task.pieces().stream())
            .allMatch(piece -> piece.slice().exact());
    return known
        ? all.stream().map(WideLayout::count).toList()
        : Shuffle.spread(spark, all).map(WideLayout::count).collect();
  }

  private static int count(Task task) {
    return Math.toIntExact(task.pieces().stream().mapToLong(piece -> counted(piece).rows()).sum());
  }

  private static Slice counted(Piece piece) {
    Slice slice = piece.slice();
    if (slice.exact()) {
      return slice;
    }
    long[] rows = {0};
    piece.columns().table().forEach(slice, new int[0], row -> rows[0]++);
    return new Slice(slice.from(), slice.to(), rows[0], true);
  }

  private List<Task> tasks(JavaSparkContext spark) {
    if (tasks != null) {
      return tasks;
    }
    List<Piece> pieces =
        files.stream()
            .flatMap(file -> file.table().slices().stream().map(slice -> new Piece(file, slice)))
            .toList();
    List<Piece> unknown =
        pieces.stream().filter(piece -> piece.slice().rows() == Slice.UNKNOWN).toList();
    Iterator<Slice> counted =
        unknown.isEmpty()
            ? Collections.emptyIterator()
            : Shuffle.spread(spark, unknown).map(WideLayout::counted).collect().iterator();
    List<Task> planned = new ArrayList<>();
    long shared = Limits.SMALL_CELLS;
    int first = 0;
    for (Piece given : pieces) {
      Piece piece =
          given.slice().rows() == Slice.UNKNOWN
              ? new Piece(given.columns(), counted.next())
              : given;
      if (shared + piece.cells() < Limits.SMALL_CELLS
          && given.columns().table().file().length() < Limits.SMALL_CELLS) {
        planned.get(planned.size() - 1).pieces().add(piece);
        shared += piece.cells();
      } else {
        long rows = Limits.blockRows(piece.columns().values().length);
        boolean large = piece.slice().exact() && piece.slice().rows() > 2 * rows;
        int count = large ? Math.toIntExact((piece.slice().rows() + rows - 1) / rows) : 1;
        planned.add(new Task(new ArrayList<>(List.of(piece)), first, count));
        first += count;
        shared = piece.cells();
      }
    }
    tasks = planned;
    return planned;
  }

  private static LabelledSignals read(Task task) throws IOException {
    List<LabelledSignals> parts = new ArrayList<>();
    for (Piece piece : task.pieces()) {
      parts.add(piece.read());
    }
    if (parts.size() == 1) {
      return parts.get(0);
    }
    return new LabelledSignals(
        parts.stream().flatMap(part -> part.labels().stream()).toList(),
        Signals.join(
            parts.get(0).signals().size(), parts.stream().map(LabelledSignals::signals).toList()));
  }

  private static Iterator<Tuple2<Integer, LabelledSignals>> deal(Task task) throws IOException {
    if (task.blocks() == 1) {
      return List.of(new Tuple2<>(task.first(), read(task))).iterator();
    }
    Piece piece = task.pieces().get(0);
    int most = Limits.blockRows(piece.columns().values().length);
    Iterator<Integer> numbers =
        IntStream.range(task.first(), task.first() + task.blocks()).iterator();
    return Batches.of(
        piece.open(),
        rows ->
            numbers.hasNext()
                ? new Tuple2<>(numbers.next(), piece.columns().read(rows, most, most))
                : null);
  }
}
