package gems.cli;

import gems.data.BadInputException;
import gems.data.Partitions;
import gems.io.input.LabelTimes;
import gems.io.input.LabelledSignals;
import gems.io.input.RowRules;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.table.Selection;
import gems.model.Model;
import gems.quality.Precedent;
import gems.settings.Settings;
import gems.settings.TimeSettings;
import gems.spark.SparkPartitions;
import gems.tasks.TrustedCells;
import gems.time.Timeline;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code --signals}, and the flags that say how to read them. */
final class SignalInput {
  @Option(
      names = "--signals",
      paramLabel = "PATH",
      order = 10,
      description =
          "Signals: CSV, Parquet, NetCDF, .npy or .npz; a file, folder, glob or table:NAME.")
  @Nullable String path;

  @Option(
      names = "--layout",
      paramLabel = "wide|long|columns",
      order = Help.READING,
      description =
          "A row is a signal, one value (time,node,value) or a node. Default: found from the file.")
  SignalOptions.@Nullable Layout layout;

  @Option(
      names = "--label-column",
      paramLabel = "COLUMN",
      order = Help.READING + 1,
      description =
          "The column that labels the signals: a name, a number from 1, or none. Several, with commas, are joined.")
  @Nullable String labelColumn;

  @Option(
      names = "--node-column",
      paramLabel = "COLUMN",
      order = Help.READING + 2,
      description =
          "The column of node ids, in the long and columns layouts. Several are joined; file takes each file's name.")
  @Nullable String nodeColumn;

  @Option(
      names = "--value-column",
      paramLabel = "COLUMN",
      order = Help.READING + 3,
      description = "The column of values in the long layout, or Parquet's vector or array column.")
  @Nullable String valueColumn;

  @Option(
      names = "--absent-is-zero",
      order = Help.READING + 4,
      description = "In the long layout, a pair without a row is zero. Default: it is missing.")
  boolean absentIsZero;

  @Option(
      names = "--date-format",
      paramLabel = "FORMAT",
      order = Help.READING + 5,
      description =
          "How to read labels as times: day-first, month-first, epoch, excel, or a pattern such as 'dd/MM/yyyy HH:mm'. Default: found from the labels.")
  @Nullable String dateFormat;

  @Option(
      names = {"--array", "--variable"},
      paramLabel = "NAME",
      order = Help.READING + 20,
      description =
          "The array of an .npz file, or the variable of a NetCDF file, if it has several.")
  @Nullable String array;

  @Option(
      names = "--channel",
      paramLabel = "N",
      order = Help.READING + 21,
      description = "The place along an array's further axis, from 0. In NetCDF also as level=850.")
  @Nullable String channel;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      order = Help.READING + 22,
      description =
          "Read --signals through this data source of Spark, such as delta, parquet or orc.")
  @Nullable String format;

  @Option(
      names = "--ignore-columns",
      paramLabel = "COLUMN",
      split = ",",
      order = Help.READING + 8,
      description = "Columns to leave out, by name or by number from 1.")
  @Nullable List<String> ignoredColumns;

  @Option(
      names = "--where",
      paramLabel = "CONDITION",
      order = Help.READING + 8,
      description =
          "Read only the rows that meet a condition in SQL, as in \"parameter = 'pm25' AND time >= '2024-03-01'\".")
  @Nullable String where;

  @Option(
      names = "--merge-repeats",
      paramLabel = "mean|sum",
      order = Help.READING + 9,
      description =
          "In the long and columns layouts, merge the rows for one node and time. Default: refuse them.")
  RowRules.@Nullable Merge merge;

  @Mixin ReadingFlags reading = new ReadingFlags();

  /** Whether {@code --signals} was given. */
  boolean given() {
    return path != null;
  }

  /** The times of the signals' labels; null if they have none, or the settings do not use them. */
  @Nullable Timeline times(Command command, SignalSource source, Settings settings) {
    return times(command, source, () -> new SparkPartitions<>(source.blocks()), settings);
  }

  /** The same, from blocks that have been read already. */
  @Nullable Timeline times(
      Command command,
      SignalSource source,
      Supplier<Partitions<LabelledSignals>> blocks,
      Settings settings) {
    return settings.is(TimeSettings.TIME, "auto") && source.labelName().isPresent()
        ? LabelTimes.read(blocks.get(), dateFormat, command.log())
        : null;
  }

  /** The signals, with the nodes in their own order. */
  SignalSource open(Command command) {
    return open(command, List.of(), false);
  }

  /** The signals on the nodes of other signals. */
  SignalSource open(Command command, List<String> ids) {
    return open(command, ids, true).alignedTo(ids, Precedent.NONE);
  }

  /** The signals on the nodes of a model. */
  SignalSource open(Command command, Model model) {
    List<String> ids = model.nodes().ids();
    return open(command, ids, true).alignedTo(ids, new TrustedCells(model).precedent());
  }

  /** The signals, whose layout the ids of another file help to find. */
  SignalSource open(Command command, List<String> knownIds, boolean allKnown) {
    if (path == null) {
      throw BadInputException.of(
          "Missing required option: '--signals=PATH'. See 'gems %s --help'.", command.spec.name());
    }
    SignalOptions options =
        new SignalOptions(
            reading.options(),
            layout,
            labelColumn,
            nodeColumn,
            valueColumn,
            absentIsZero,
            List.of(),
            false,
            new RowRules(ignoredColumns == null ? List.of() : ignoredColumns, where, merge));
    return SignalSource.open(
        path,
        Selection.of(array, channel).in(format),
        options.knowing(knownIds, allKnown),
        command.hadoop(),
        command::spark,
        command.log());
  }
}
