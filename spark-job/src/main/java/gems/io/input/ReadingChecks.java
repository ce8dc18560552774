package gems.io.input;

import gems.data.Log;
import gems.data.Quoted;
import gems.quality.BlockFindings;
import gems.quality.Findings;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.AccumulatorV2;
import org.jspecify.annotations.Nullable;

/**
 * Checks each block on its executor, in whichever pass first reads it, and warns on the driver as
 * soon as the last block is in. The findings ride back with the tasks' results, keyed by block, so
 * a task that runs twice counts once. Later passes check nothing.
 */
final class ReadingChecks {
  private record Checked(BlockFindings findings, BitSet markers) implements Serializable {}

  private final String name;
  private final List<String> ids;
  private final MissingMarkers markers;
  private final NodeAlignment alignment;
  private final Log log;
  private @Nullable JavaRDD<LabelledSignals> checked;
  private volatile @Nullable Findings findings;

  /** Takes the ids that the alignment leads to. */
  ReadingChecks(
      String name, List<String> ids, MissingMarkers markers, NodeAlignment alignment, Log log) {
    this.name = name;
    this.ids = ids;
    this.markers = markers;
    this.alignment = alignment;
    this.log = log;
  }

  /**
   * The blocks with their markers made missing, and their nodes aligned. Every call must give the
   * same blocks.
   */
  JavaRDD<LabelledSignals> applyTo(JavaRDD<LabelledSignals> blocks) {
    if (checked == null) {
      Collector collector = new Collector(this, blocks.getNumPartitions());
      blocks.context().register(collector);
      Broadcast<NodeAlignment> shared =
          JavaSparkContext.fromSparkContext(blocks.context()).broadcast(alignment);
      MissingMarkers given = markers;
      checked =
          blocks.mapPartitionsWithIndex(
              (number, one) -> {
                LabelledSignals read = one.next();
                BitSet met = given.blank(read.signals().values());
                LabelledSignals block = shared.value().apply(read);
                if (collector.wanted > 0) {
                  BlockFindings found =
                      BlockFindings.of(block.signals(), block.labels(), shared.value().earlier());
                  // An absent node has been named already.
                  shared.value().match().lacking().forEach(found.empty()::clear);
                  collector.add(Map.of(number, new Checked(found, met)));
                }
                return List.of(block).iterator();
              },
              true);
    }
    return checked;
  }

  /** Empty until every block has been read. */
  Optional<Findings> findings() {
    return Optional.ofNullable(findings);
  }

  private void report(List<Checked> blocks) {
    Findings all = Findings.of(blocks.stream().map(Checked::findings).toList(), ids);
    findings = all;
    List<String> unmet =
        IntStream.range(0, markers.texts().size())
            .filter(marker -> blocks.stream().noneMatch(block -> block.markers().get(marker)))
            .mapToObj(markers.texts()::get)
            .toList();
    if (!unmet.isEmpty()) {
      log.say("Warning: %s: {missing} %s matches no cell.", name, Quoted.list(unmet));
    }
    all.warnings().forEach(warning -> log.say("Warning: %s: %s", name, warning));
  }

  /** A task gets a copy without an owner, which the driver then merges into the original. */
  private static final class Collector
      extends AccumulatorV2<Map<Integer, Checked>, Map<Integer, Checked>> {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable ReadingChecks owner;
    private final TreeMap<Integer, Checked> blocks = new TreeMap<>();

    /** The number of blocks, or 0 once all are in. */
    private volatile int wanted;

    Collector(@Nullable ReadingChecks owner, int wanted) {
      this.owner = owner;
      this.wanted = wanted;
    }

    @Override
    public boolean isZero() {
      return blocks.isEmpty();
    }

    @Override
    public Collector copyAndReset() {
      return new Collector(null, wanted);
    }

    @Override
    public Collector copy() {
      Collector copy = copyAndReset();
      copy.add(blocks);
      return copy;
    }

    @Override
    public void reset() {
      blocks.clear();
    }

    @Override
    public void add(Map<Integer, Checked> more) {
      if (wanted > 0) {
        blocks.putAll(more);
      }
      if (owner != null && wanted > 0 && blocks.size() == wanted) {
        wanted = 0;
        owner.report(List.copyOf(blocks.values()));
        blocks.clear();
      }
    }

    @Override
    public void merge(AccumulatorV2<Map<Integer, Checked>, Map<Integer, Checked>> other) {
      add(other.value());
    }

    @Override
    public Map<Integer, Checked> value() {
      return blocks;
    }
  }
}
