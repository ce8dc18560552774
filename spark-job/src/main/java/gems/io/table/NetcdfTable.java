package gems.io.table;

import gems.data.BadInputException;
import gems.data.Log;
import gems.graph.Nodes;
import gems.io.array.CfSignals;
import gems.io.array.NetcdfFile;
import gems.io.array.Variable;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A variable of a NetCDF file: a column of times, if the file has any, and one for each node. */
record NetcdfTable(InputFile file, CfSignals signals, List<String> columns) implements Table {
  static NetcdfTable of(InputFile file, @Nullable Selection selection, Log log) throws IOException {
    try (NetcdfFile source = new NetcdfFile(file)) {
      if (source.variables().isEmpty() && !file.start(3).equals("CDF")) {
        throw ForeignFormat.HDF5.refusal(file.location());
      }
      if (selection == null) {
        throw file.location()
            .refuse(
                "is a NetCDF file, which is read only as --signals, and then gives the nodes' places too. To convert it: python -c \"import xarray; xarray.open_dataset('%s').to_dataframe().to_csv('data.csv')\"",
                file.location());
      }
      CfSignals signals = CfSignals.of(source, selection.name(), selection.channel(), log);
      Stream<String> label =
          Stream.ofNullable(signals.time()).map(time -> signals.isDated() ? "time" : time.name());
      return new NetcdfTable(
          file, signals, Stream.concat(label, signals.nodes().ids().stream()).toList());
    }
  }

  /** Says what is read, and refuses files that hold different things on the same nodes. */
  static void checkAlike(List<Table> tables, Log log) {
    List<NetcdfTable> all =
        tables.stream().filter(NetcdfTable.class::isInstance).map(NetcdfTable.class::cast).toList();
    if (all.isEmpty()) {
      return;
    }
    NetcdfTable first = all.get(0);
    Nodes nodes = first.signals.nodes();
    boolean numbered = nodes.ids().get(0).matches("0|r0c0");
    for (NetcdfTable other : all) {
      if (!other.quantity().equals(first.quantity())) {
        throw other.refuse(
            "holds %s, but %s holds %s. Name the files of one variable with a pattern.",
            other.quantity(), first.file.location(), first.quantity());
      }
      if (numbered && !Arrays.equals(nodes.coordinates(), other.signals.nodes().coordinates())) {
        throw other.refuse(
            "has its nodes at other places than %s, and no ids to match them by.",
            first.file.location());
      }
    }
    log.say(
        "%s: the signals are %s, on %d nodes %s places.",
        first.file.location(),
        first.signals.values(),
        nodes.size(),
        nodes.placed() ? "with" : "without");
  }

  private String quantity() {
    Variable values = signals.values();
    String units = values.text("units");
    return CellText.shown(values.name()) + (units.isEmpty() ? "" : " in " + CellText.shown(units));
  }

  @Override
  public Optional<Nodes> nodes() {
    return Optional.of(signals.nodes()).filter(Nodes::placed);
  }

  @Override
  public int arrayStart() {
    return signals.time() == null ? 0 : 1;
  }

  @Override
  public Kind kind(int column) {
    return column >= arrayStart()
        ? Kind.NUMBER
        : signals.isDated() ? Kind.TIME : Kind.of(sample(column));
  }

  /** Cut between chunks, so that none is unpacked twice. */
  @Override
  public List<Slice> slices() {
    long together = file.gzip() ? signals.rows() : signals.rowsTogether();
    long wanted = Limits.sliceRows(signals.rows(), signals.nodes().size());
    return Slice.cut(signals.rows(), Math.max(1, wanted / together) * together);
  }

  @Override
  public Rows open(Slice slice, int[] wanted) throws IOException {
    return new Cursor(slice);
  }

  /** Holds as many rows of its slice as its share of the heap allows. */
  private final class Cursor implements Rows {
    private final NetcdfFile source = new NetcdfFile(file);
    private final Slice slice;
    private final int start = arrayStart();
    private @Nullable List<String> labels;
    private CfSignals.@Nullable Band band;
    private long labelsFrom;
    private long bandFrom;
    private long bandTo;
    private long row;

    Cursor(Slice slice) throws IOException {
      this.slice = slice;
      row = slice.from() - 1;
    }

    @Override
    public boolean next() {
      return ++row < slice.to();
    }

    private CfSignals.Band band() throws IOException {
      if (band == null || row >= bandTo) {
        Runtime runtime = Runtime.getRuntime();
        long cells = Math.min(1 << 28, runtime.maxMemory() / 64 / runtime.availableProcessors());
        int size = signals.nodes().size();
        long rows =
            Math.max(Limits.blockRows(size), Math.min(signals.rowsTogether(), cells / size));
        band = null;
        bandFrom = row;
        bandTo = Math.min(slice.to(), row + rows);
        band = signals.read(source, row, (int) (bandTo - row));
      }
      return band;
    }

    @Override
    public double number(int column) {
      try {
        double value = band().get((int) (row - bandFrom), column - start);
        if (Double.isInfinite(value)) {
          throw refuse(column, "the value is infinite.");
        }
        return value;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public String text(int column) {
      if (column >= start) {
        return CellText.of(number(column));
      }
      try {
        if (labels == null || row >= labelsFrom + labels.size()) {
          labelsFrom = row;
          labels =
              signals.labels(source, row, (int) Math.min(slice.to() - row, Limits.SMALL_CELLS));
        }
        return labels.get((int) (row - labelsFrom));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public BadInputException refuse(int column, String cause) {
      return BadInputException.of(
          "%s, row %d (counted from 0), node %s: %s",
          file.location(), row, CellText.shown(columns.get(column)), cause);
    }

    @Override
    public void close() throws IOException {
      source.close();
    }
  }
}
