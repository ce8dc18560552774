package gems.cli;

import gems.io.fs.Location;
import gems.io.input.CodeSource;
import gems.io.input.CodeSource.Block;
import gems.io.input.SignalSource;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.linalg.SparseColumns;
import gems.model.Model;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.Optional;
import org.apache.spark.storage.StorageLevel;
import org.jspecify.annotations.Nullable;

@picocli.CommandLine.Command(
    name = "encode",
    description = "Write each signal's sparse code, as signal,atom,value.",
    footer =
        "%nAtoms count from 0. A signal is about the model's mean plus the sum of value times atom.%n%nExample:%n  gems encode --model model --signals signals.csv --output codes.csv --max-error 0.5")
final class EncodeCommand extends ApproximatingCommand {
  private static final List<Column> COLUMNS =
      List.of(Column.text(CodeSource.SIGNAL), Column.integer("atom"), Column.number("value"));

  @Override
  void write(Model model, Request request, SignalSource source, TableWriter target)
      throws IOException {
    JavaRDD<Block> blocks =
        source
            .blocks()
            .map(block -> new Block(block.labels(), request.encode(block.signals())))
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      Location file = Location.of(output.path, hadoop());
      target.checkHolds(COLUMNS);
      List<@Nullable String> before = labelsBefore(blocks);
      target.write(
          COLUMNS,
          blocks.mapPartitionsWithIndex((i, one) -> rows(one.next(), before.get(i)), true));
      if (file.tableName().isEmpty()) {
        CodesOrigin.write(file, model, source.labelName().orElse(null));
      }
    } finally {
      blocks.unpersist(false);
    }
  }

  /** The label of the signal before each block. */
  private static List<@Nullable String> labelsBefore(JavaRDD<Block> blocks) {
    List<@Nullable String> before = new ArrayList<>();
    before.add(null);
    for (Optional<String> last :
        blocks
            .map(
                block ->
                    Optional.ofNullable(block.labels().stream().reduce((a, b) -> b).orElse(null)))
            .collect()) {
      before.add(last.isPresent() ? last.get() : before.get(before.size() - 1));
    }
    return before;
  }

  /** A row of zeros begins a signal that would be lost, or run on from the one before it. */
  private static Iterator<Object[]> rows(Block block, @Nullable String before) {
    SparseColumns codes = block.codes();
    return IntStream.range(0, codes.columns())
        .boxed()
        .flatMap(
            signal -> {
              String label = block.labels().get(signal);
              int start = codes.starts()[signal];
              int end = codes.starts()[signal + 1];
              boolean marked =
                  start == end
                      || label.equals(signal == 0 ? before : block.labels().get(signal - 1));
              return Stream.concat(
                  Stream.ofNullable(marked ? new Object[] {label, 0, 0f} : null),
                  IntStream.range(start, end)
                      .mapToObj(e -> new Object[] {label, codes.indices()[e], codes.values()[e]}));
            })
        .iterator();
  }
}
