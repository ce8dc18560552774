package gems.io.table;

import gems.data.Log;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.table.CsvHead.Line;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import gems.io.text.TextFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** A delimited text file. Columns with neither a name nor a value are left out. */
final class CsvTable implements Table {
  private static final long serialVersionUID = 1L;
  private static final long SMALLEST_SLICE = 512 << 10;
  private static final long LARGEST_SLICE = 48 << 20;

  private final transient CsvHead head;
  private final transient ReadOptions options;
  private final transient List<Line> sample;
  private final transient List<String> notes = new ArrayList<>();
  private final CsvRows.Format format;

  /** Reads the head. The first line is the header unless the options say otherwise. */
  static CsvTable of(InputFile file, ReadOptions options, Log log) throws IOException {
    TextFile text = TextFile.of(file, options.encoding(), log);
    CsvTable table =
        new CsvTable(
            text, CsvHead.of(text, options, log), options, !Boolean.FALSE.equals(options.header()));
    if (!table.notes.isEmpty()) {
      log.say("%s: skipped as notes or totals: %s.", file.location(), CellText.listed(table.notes));
    }
    table.format.uneven().warn(table.sample, table.format, log);
    return table;
  }

  private CsvTable(TextFile text, CsvHead head, ReadOptions options, boolean headed) {
    this.head = head;
    this.options = options;
    Line top = head.lines().get(0);
    List<Line> rows = head.lines().subList(headed ? 1 : 0, head.lines().size());
    boolean keyed =
        !options.mixedLabels() && Kind.of(rows.stream().map(Line::first).toList()) != Kind.TEXT;
    List<String> names = headed ? header(top, rows) : Collections.nCopies(top.cells().size(), "");
    sample = new ArrayList<>();
    for (Line row : rows) {
      boolean last = head.complete() && row.end() == headEnd();
      if (!NonDataLines.isNote(
          row.first(),
          row.quoted(),
          row.extent(),
          row.cells().size() < names.size(),
          keyed && names.size() > 1,
          () -> last)) {
        sample.add(row);
      } else if (!row.isComment() && !row.first().isEmpty()) {
        notes.add(row.first());
      }
    }
    int[] cells =
        IntStream.range(0, names.size())
            .filter(
                cell ->
                    !names.get(cell).isEmpty()
                        || (!headed && cell > 0 && cell + 1 < names.size())
                        || sample.stream().anyMatch(row -> !cell(row, cell).isEmpty()))
            .toArray();
    format =
        new CsvRows.Format(
            text,
            head.delimiter(),
            decimalMark(),
            Set.copyOf(options.missing()),
            headed
                ? Arrays.stream(cells).mapToObj(names::get).toList()
                : Table.numbered(cells.length),
            cells,
            headed ? top.end() : top.offset(),
            keyed && cells.length > 1,
            headed && names.stream().limit(NARROW).anyMatch(name -> !DecimalMark.isNumber(name)),
            UnevenRows.of(
                sample, cells.length == 0 ? 0 : cells[cells.length - 1] + 1, options.ragged()));
  }

  /** NumPy writes its header as a comment, and R leaves out the name of its row names. */
  private static List<String> header(Line top, List<Line> rows) {
    List<String> names = new ArrayList<>(top.cells());
    if (top.isComment() && top.first().startsWith("# ")) {
      names.set(0, top.first().substring(2).strip());
    } else if (top.first().equals("#")
        && !rows.isEmpty()
        && rows.get(0).cells().size() < names.size()) {
      names.remove(0);
    }
    if (names.size() > 1
        && rows.size() > 1
        && !ColumnRole.namesLabel(names.get(0))
        && rows.stream().allMatch(row -> row.cells().size() == names.size() + 1)
        && rows.stream().anyMatch(row -> row.extent() > names.size())
        && IntStream.range(0, rows.size()).allMatch(i -> isRowName(rows.get(i).first(), i))) {
      names.add(0, "");
    }
    names.replaceAll(CellText::unguarded);
    return names;
  }

  private static boolean isRowName(String cell, int row) {
    return cell.equals(Integer.toString(row + 1)) || !DecimalMark.isNumber(cell);
  }

  /** A semicolon suggests a decimal comma, and the other delimiters a point. */
  private DecimalMark decimalMark() {
    boolean commas =
        head.delimiter() != ','
            && sample.stream()
                .flatMap(row -> row.cells().stream())
                .anyMatch(cell -> cell.contains(",") && DecimalMark.isNumber(cell));
    DecimalMark otherwise =
        options.decimal() != DecimalMark.UNKNOWN || commas || head.delimiter() == ';'
            ? options.decimal()
            : DecimalMark.POINT;
    return DecimalMark.shownBy(sample.stream().flatMap(row -> row.cells().stream()), otherwise);
  }

  private static String cell(Line row, int cell) {
    return cell < row.cells().size() ? row.cells().get(cell) : "";
  }

  @Override
  public InputFile file() {
    return format.text().file();
  }

  @Override
  public List<String> columns() {
    return format.columns();
  }

  @Override
  public List<String> sample(int column) {
    return sample.stream()
        .map(row -> cell(row, format.cells()[column]))
        .map(cell -> format.missing().contains(cell) ? "" : CellText.unguarded(cell))
        .toList();
  }

  @Override
  public Optional<Table> withoutHeader() {
    return Optional.of(new CsvTable(format.text(), head, options, false));
  }

  @Override
  public Optional<Slice> head() {
    return Optional.of(new Slice(format.start(), headEnd(), sample.size(), false));
  }

  private long headEnd() {
    return head.lines().get(head.lines().size() - 1).end();
  }

  /** Cuts by bytes, at a size that depends on the file alone and never on the number of cores. */
  @Override
  public List<Slice> slices() {
    if (head.complete()) {
      return List.of(new Slice(format.start(), Long.MAX_VALUE, sample.size(), false));
    }
    if (!format.text().seekable()
        || options.multiline()
        || sample.stream().anyMatch(Line::multiline)) {
      return List.of(new Slice(format.start(), Long.MAX_VALUE, Slice.UNKNOWN, false));
    }
    long bytes = file().length() - format.text().mark() - format.start();
    double rowBytes = Math.max(1, headEnd() - format.start()) / (double) Math.max(1, sample.size());
    double largest = Math.min(LARGEST_SLICE, rowBytes * Limits.blockRows(columns().size()));
    double size =
        Math.max(
            2 * rowBytes,
            Math.min(largest, Math.max(SMALLEST_SLICE, bytes / (double) Limits.FEWEST_SLICES)));
    long count = (long) Math.ceil(bytes / size);
    return LongStream.range(0, count)
        .mapToObj(
            i ->
                new Slice(
                    format.start() + bytes * i / count,
                    i + 1 == count ? Long.MAX_VALUE : format.start() + bytes * (i + 1) / count,
                    (long) Math.ceil(bytes / rowBytes / count),
                    false))
        .toList();
  }

  @Override
  public Rows open(Slice slice, int[] columns) throws IOException {
    return new CsvRows(format, slice, columns);
  }
}
