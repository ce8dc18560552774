package gems.io.input;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.NodeChanges;
import gems.graph.Nodes;
import gems.io.fs.Location;
import gems.io.table.Selection;
import gems.io.table.Table;
import gems.quality.Findings;
import gems.quality.Precedent;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;

/**
 * The signals of a file, folder or glob. Opening reads only the heads of the files; the rest is
 * parsed on the executors. The blocks depend on the files alone, never on the number of cores. The
 * first pass over them also {@linkplain ReadingChecks checks} them, and warns in the log.
 */
public final class SignalSource {
  private final Location location;
  private final List<Table> tables;
  private final SignalOptions options;
  private final SignalLayout layout;
  private final List<String> nodeIds;
  private final NodeAlignment alignment;
  private final Supplier<JavaSparkContext> spark;
  private final Log log;
  private final ReadingChecks checks;

  private SignalSource(
      Location location,
      List<Table> tables,
      SignalOptions options,
      SignalLayout layout,
      List<String> nodeIds,
      NodeAlignment alignment,
      Supplier<JavaSparkContext> spark,
      Log log) {
    this.location = location;
    this.tables = tables;
    this.options = options;
    this.layout = layout;
    this.nodeIds = nodeIds;
    this.alignment = alignment;
    this.spark = spark;
    this.log = log;
    checks = new ReadingChecks(name(), nodeIds, options.markers(), alignment, log);
  }

  /**
   * Finds the layout and the nodes, and refuses what the heads of the files show to be wrong.
   *
   * @param spark asked only once there is work for it
   */
  public static SignalSource open(
      String path,
      SignalOptions options,
      Configuration configuration,
      Supplier<JavaSparkContext> spark,
      Log log) {
    return open(path, Selection.DEFAULT, options, configuration, spark, log);
  }

  /** As above, for a file that holds several sets of numbers. */
  public static SignalSource open(
      String path,
      Selection chosen,
      SignalOptions options,
      Configuration configuration,
      Supplier<JavaSparkContext> spark,
      Log log) {
    Location location = Location.of(path, configuration);
    Selection selection = chosen.with(options.valueColumn(), options.knownIds());
    List<Table> tables = SignalTables.open(location, selection, options, spark, log);
    SignalLayout layout = LayoutDetection.of(tables, options, spark, log);
    return new SignalSource(
        location,
        tables,
        options,
        layout,
        layout.nodeIds(),
        NodeAlignment.none(layout.nodeIds().size()),
        spark,
        log);
  }

  /** The path, for messages. */
  public String name() {
    return location.toString();
  }

  /** The nodes, in the order of each signal's values. */
  public List<String> nodeIds() {
    return nodeIds;
  }

  /** The nodes, with their places if the file gives them. */
  public Nodes nodes() {
    return tables
        .get(0)
        .nodes()
        .filter(own -> own.ids().equals(nodeIds))
        .orElseGet(() -> Nodes.named(nodeIds));
  }

  /** The name of the column that labels the signals, if there is one. */
  public Optional<String> labelName() {
    return Optional.ofNullable(layout.labelName());
  }

  /**
   * The same signals on the nodes of a model. An absent node is missing, or zero where an absent
   * row is. A new one is carried beside the signals. Both are named in the log, and too few
   * matching ids are refused.
   *
   * @param earlier the model's help in judging which cells are wild
   */
  public SignalSource alignedTo(List<String> ids, Precedent earlier) {
    NodeChanges changes = new NodeChanges(layout.nodeIds(), name(), ids);
    if (layout.byPosition() && layout.nodeIds().size() != ids.size()) {
      throw changes.refusal(NodeChanges.BY_POSITION);
    }
    boolean zeros = options.absentIsZero() && columnUse().layout() == SignalOptions.Layout.LONG;
    changes.check(zeros);
    return aligned(changes, ids, zeros, earlier);
  }

  /**
   * As {@link #alignedTo}, however few ids match, as long as one does. An absent node is always
   * missing.
   */
  public SignalSource onCommonNodes(List<String> ids, Precedent earlier) {
    NodeChanges changes = new NodeChanges(layout.nodeIds(), name(), ids);
    if (changes.match().shared() == 0) {
      throw changes.refusal("They share no node.");
    }
    return aligned(changes, ids, false, earlier);
  }

  private SignalSource aligned(
      NodeChanges changes, List<String> ids, boolean zeros, Precedent earlier) {
    changes.warn(zeros ? "zero" : "missing", log);
    changes.warnOfUnseen(earlier.unseen(), log);
    NodeAlignment other = new NodeAlignment(changes.match(), zeros ? 0 : Double.NaN, earlier);
    return new SignalSource(location, tables, options, layout, ids, other, spark, log);
  }

  /** The input's nodes that are not among {@link #nodeIds}, as the model lacks them. */
  public List<String> newNodeIds() {
    return alignment.match().inverse().lacking().mapToObj(layout.nodeIds()::get).toList();
  }

  /** How many nodes the input gives values for, and the model has seen values of. */
  public int commonNodes() {
    BitSet others = new BitSet();
    if (Double.isNaN(alignment.absent())) {
      alignment.match().lacking().forEach(others::set);
    }
    IntStream.of(alignment.earlier().unseen()).forEach(others::set);
    return nodeIds.size() - others.cardinality();
  }

  /** How the columns are taken. */
  public ColumnUse columnUse() {
    return layout.columnUse();
  }

  /** What is odd in the signals; empty until a pass has read them all. */
  public Optional<Findings> findings() {
    return checks.findings();
  }

  /** The signals in file order: exactly one element in each partition, which may hold no signal. */
  public JavaRDD<Signals> signals() {
    return unnumbered().map(LabelledSignals::signals);
  }

  /**
   * As {@link #signals}, with labels. Signals without any are numbered from 0, which for CSV takes
   * one more pass.
   */
  public JavaRDD<LabelledSignals> blocks() {
    JavaRDD<LabelledSignals> blocks = unnumbered();
    if (layout.labelName() != null) {
      return blocks;
    }
    long[] firsts = new long[blocks.getNumPartitions()];
    List<Integer> counts = firsts.length > 1 ? layout.counts(spark.get()) : List.of();
    for (int block = 1; block < firsts.length; block++) {
      firsts[block] = firsts[block - 1] + counts.get(block - 1);
    }
    return blocks.mapPartitionsWithIndex(
        (block, one) -> {
          LabelledSignals plain = one.next();
          Signals signals = plain.signals();
          List<String> numbers =
              LongStream.range(firsts[block], firsts[block] + signals.count())
                  .mapToObj(Long::toString)
                  .toList();
          return List.of(new LabelledSignals(numbers, signals, plain.passed())).iterator();
        },
        true);
  }

  /** Every signal's label, brought to the driver. */
  public List<String> labels() {
    return blocks().flatMap(block -> block.labels().iterator()).collect();
  }

  private JavaRDD<LabelledSignals> unnumbered() {
    return checks.applyTo(layout.blocks(spark.get()));
  }

  /** The files that are read. */
  public List<Table> tables() {
    return tables;
  }
}
