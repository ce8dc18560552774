package gems.io.input;

import gems.data.Log;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.input.CodeReader.Code;
import gems.io.input.CodeReader.Part;
import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.table.TableFiles;
import gems.io.text.CellText;
import gems.io.text.ReadOptions;
import gems.linalg.SparseColumns;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/**
 * The codes of a file, folder or glob, as {@code signal,atom,value}. A signal is a run of rows with
 * one label, and a row with atom 0 and value 0 always begins a new one.
 */
public final class CodeSource {
  /** The column of labels. */
  public static final String SIGNAL = "signal";

  /** The codes of a run of signals, a column each, with their labels. */
  public record Block(List<String> labels, SparseColumns codes) implements Serializable {}

  private final Location location;
  private final List<Table> tables;
  private final List<Part> parts = new ArrayList<>();
  private final int atoms;

  private CodeSource(Location location, List<Table> tables, int atoms) {
    this.location = location;
    this.tables = tables;
    this.atoms = atoms;
    for (Table table : tables) {
      int[] columns = columns(table);
      table.slices().forEach(slice -> parts.add(new Part(table, slice, columns)));
    }
  }

  /** Reads only the heads of the files. The model has so many atoms. */
  public static CodeSource open(Location location, ReadOptions options, int atoms, Log log) {
    return new CodeSource(
        location, TableFiles.tables(location, options.withMixedLabels(), log), atoms);
  }

  private static int[] columns(Table table) {
    List<String> names = table.columns().stream().map(n -> n.toLowerCase(Locale.ROOT)).toList();
    int[] columns = Stream.of(SIGNAL, "atom", "value").mapToInt(names::indexOf).toArray();
    if (IntStream.of(columns).anyMatch(at -> at < 0 || at != names.lastIndexOf(names.get(at)))) {
      throw table.refuse(
          "has the columns %s, but codes have one each of signal, atom and value. Give what encode wrote.",
          CellText.listed(table.columns()));
    }
    return columns;
  }

  /** The length of the files that would be read at a place. */
  public static long bytes(Location location) throws IOException {
    return TableFiles.files(location).stream().mapToLong(InputFile::length).sum();
  }

  /** The files that are read. */
  public List<Table> tables() {
    return tables;
  }

  /**
   * The codes in file order, a block in each partition. One shuffle cuts them so that a block's
   * signals fit in memory, however few bytes their codes took.
   *
   * @param together whether each signal's rows are known to stand together, so that a label which
   *     comes again is another signal
   */
  public JavaRDD<Block> blocks(JavaSparkContext spark, int nodes, boolean together) {
    int size = atoms;
    JavaRDD<Code> codes = CodeReader.read(spark, parts, size).persist(StorageLevel.DISK_ONLY());
    long count = codes.count();
    if (count == 0) {
      throw location.refuse("has no rows of codes.");
    }
    if (!together) {
      refuseScattered(codes);
    }
    long rows = Math.min(Limits.blockRows(nodes), Math.max(1024, count / Limits.FEWEST_SLICES));
    return Shuffle.send(
            codes.zipWithIndex().map(code -> new Tuple2<>((int) (code._2() / rows), code)),
            Math.toIntExact((count + rows - 1) / rows))
        .glom()
        .map(
            block -> {
              List<Code> sorted =
                  block.stream().sorted(Comparator.comparing(Tuple2::_2)).map(Tuple2::_1).toList();
              return new Block(
                  sorted.stream().map(Code::label).toList(),
                  SparseColumns.of(size, sorted.stream().map(Code::entries).toList()));
            });
  }

  private void refuseScattered(JavaRDD<Code> codes) {
    List<String> repeated =
        codes
            .filter(code -> !code.marked())
            .mapToPair(code -> new Tuple2<>(code.label(), 1L))
            .reduceByKey(Long::sum)
            .filter(label -> label._2() > 1)
            .keys()
            .take(1);
    if (!repeated.isEmpty()) {
      throw location.refuse(
          "the rows of the signal %s do not stand together. Sort the rows by signal, or give each signal a label of its own.",
          CellText.shown(repeated.get(0)));
    }
  }
}
