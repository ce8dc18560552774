package gems.io.input;

import gems.io.table.Shuffle;
import gems.io.table.Table;
import gems.io.text.CellText;
import gems.linalg.SparseVector;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.IOUtils;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/**
 * One task's share of a table of codes. A code may span slices, so a share runs from the first
 * change of label within its own slice to the first such change within a later one. The first share
 * starts at the top, and that of a slice with only one label is empty.
 */
final class CodeReader {
  /** A slice, with the places of its columns signal, atom and value. */
  record Part(Table table, Table.Slice slice, int[] columns) implements Serializable {}

  /** A signal. It is marked if it began with atom 0 and value 0. */
  record Code(String label, boolean marked, SparseVector entries) implements Serializable {}

  private final List<Part> parts;
  private final int own;
  private final int atoms;
  private int part;
  private Table.Rows rows;
  private @Nullable String firstLabel;
  private String label = "";
  private boolean hasRow;

  private CodeReader(List<Part> parts, int own, int atoms) throws IOException {
    this.parts = parts;
    this.own = own;
    this.atoms = atoms;
    part = own;
    rows = parts.get(own).table().open(parts.get(own).slice(), parts.get(own).columns());
  }

  static JavaRDD<Code> read(JavaSparkContext spark, List<Part> parts, int atoms) {
    List<Part> all = List.copyOf(parts);
    return Shuffle.spread(
            spark, IntStream.range(0, all.size()).mapToObj(i -> new Share(all, i)).toList())
        .flatMap(share -> new CodeReader(share.parts(), share.own(), atoms).codes().iterator());
  }

  private record Share(List<Part> parts, int own) implements Serializable {}

  private Stream<Code> codes() throws IOException {
    TaskContext.get()
        .addTaskCompletionListener((TaskCompletionListener) done -> IOUtils.closeStream(rows));
    if (own == 0) {
      advance();
    } else {
      do {
        hasRow = nextInSlice();
      } while (hasRow && label.equals(firstLabel));
    }
    return Stream.generate(this::next).takeWhile(Objects::nonNull);
  }

  private boolean nextInSlice() throws IOException {
    if (!rows.next()) {
      return false;
    }
    label = rows.text(column(0));
    firstLabel = Objects.requireNonNullElse(firstLabel, label);
    return true;
  }

  private void advance() throws IOException {
    hasRow = nextInSlice();
    while (!hasRow && part + 1 < parts.size()) {
      rows.close();
      Part next = parts.get(++part);
      rows = next.table().open(next.slice(), next.columns());
      firstLabel = null;
      hasRow = nextInSlice();
    }
    hasRow &= part == own || label.equals(firstLabel);
  }

  private @Nullable Code next() {
    if (!hasRow) {
      return null;
    }
    String signal = label;
    boolean marked = atom() == 0 && value() == 0;
    SortedMap<Integer, Float> entries = new TreeMap<>();
    try {
      if (marked) {
        advance();
      }
      for (; hasRow && label.equals(signal); advance()) {
        int atom = atom();
        float value = value();
        if (atom == 0 && value == 0) {
          break;
        }
        if (entries.put(atom, value) != null) {
          throw rows.refuse(
              column(1),
              "the signal "
                  + CellText.shown(signal)
                  + " has this atom twice. Remove one row, or give each signal a label of its own.");
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Code(
        signal,
        marked,
        new SparseVector(
            entries.keySet().stream().mapToInt(atom -> atom).toArray(),
            entries.values().stream().mapToDouble(value -> value).toArray()));
  }

  private int atom() {
    double atom = rows.number(column(1));
    if (!(atom >= 0 && atom < atoms && atom == (int) atom)) {
      throw rows.refuse(
          column(1),
          CellText.shown(rows.text(column(1)))
              + " is none of the model's atoms, 0 to "
              + (atoms - 1)
              + ". Give the model that made these codes.");
    }
    return (int) atom;
  }

  private float value() {
    float value = (float) rows.number(column(2));
    if (!Float.isFinite(value)) {
      throw rows.refuse(column(2), "the value is missing, or beyond the range of a float.");
    }
    return value;
  }

  private int column(int which) {
    return parts.get(part).columns()[which];
  }
}
