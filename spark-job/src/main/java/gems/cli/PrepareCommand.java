package gems.cli;

import gems.data.BadInputException;
import gems.io.fs.Location;
import gems.io.input.NodeList;
import gems.io.text.ReadOptions;
import gems.prepare.EventOptions;
import gems.prepare.Grid;
import gems.prepare.Intervals;
import gems.prepare.Preparation;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@picocli.CommandLine.Command(
    name = "prepare",
    description = "Count timed points on a grid, giving signals.csv and nodes.csv.",
    footer =
        "%nExample:%n  gems prepare --events pickups.csv.gz --output data --bbox 40.6,-74.1,40.9,-73.7 --grid 150x150 --interval 1h --min-events 415")
final class PrepareCommand extends Command {
  @Option(
      names = "--events",
      required = true,
      paramLabel = "PATH",
      order = 1,
      description =
          "A row an event, with a time and a position: CSV or Parquet; a file, .gz, folder or glob.")
  String events = "";

  @Option(
      names = "--output",
      required = true,
      paramLabel = "DIR",
      order = 2,
      description = "The folder for the signals and the nodes.")
  String output = "";

  @Option(
      names = "--bbox",
      required = true,
      paramLabel = "S,W,N,E",
      order = 3,
      description = "The box, edges included. Events outside it are dropped.")
  String box = "";

  @Option(
      names = "--grid",
      paramLabel = "ROWSxCOLUMNS",
      order = 4,
      description = "Points spread over the box. An event goes to the nearest. Default: 150x150.")
  String grid = "150x150";

  @Option(
      names = "--interval",
      paramLabel = "LENGTH",
      order = 5,
      description = "The time that a signal covers, in s, min, h, d or w. Default: 1h.")
  String interval = "1h";

  @Option(
      names = "--min-events",
      paramLabel = "N",
      order = 6,
      description = "Keep the points with more events than this. Default: 0.")
  long minEvents;

  @Option(
      names = "--nodes",
      paramLabel = "PATH",
      order = Help.RARE + 7,
      description =
          "Keep exactly the points in the nodes.csv of an earlier run, whatever their events.")
  @Nullable String nodes;

  @Option(
      names = "--distinct",
      paramLabel = "COLUMN",
      order = Help.RARE + 8,
      description = "Count the distinct values of this column, such as users, in place of events.")
  @Nullable String distinct;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      order = 9,
      description = "The start of the first interval. Default: that of the first event.")
  @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      order = 10,
      description = "Events at or after this time are dropped. Default: after the last event.")
  @Nullable String to;

  @Option(
      names = "--time-column",
      paramLabel = "COLUMN",
      order = Help.RARE + 11,
      description = "A name, or a number counted from 1. Default: found from the file.")
  @Nullable String timeColumn;

  @Option(
      names = "--lat-column",
      paramLabel = "COLUMN",
      order = Help.RARE + 12,
      description = "As above.")
  @Nullable String latColumn;

  @Option(
      names = "--lon-column",
      paramLabel = "COLUMN",
      order = Help.RARE + 13,
      description = "As above.")
  @Nullable String lonColumn;

  @Option(
      names = "--date-format",
      paramLabel = "FORMAT",
      order = Help.RARE + 14,
      description =
          "day-first, month-first, epoch, excel, or a pattern such as 'dd/MM/yyyy HH:mm'. Default: found from the file.")
  @Nullable String dateFormat;

  @Option(
      names = "--time-zone",
      paramLabel = "ZONE",
      order = Help.RARE + 15,
      description = "The clock for times that carry an offset or count from 1970. Default: UTC.")
  String zone = "UTC";

  @Option(
      names = "--skip-bad-rows",
      order = Help.RARE + 16,
      description = "Drop and count rows whose time or position is unreadable, and do not stop.")
  boolean skipBad;

  @Option(
      names = "--parquet",
      order = Help.RARE + 17,
      description = "Write signals.parquet, from the executors, in place of signals.csv.")
  boolean parquet;

  @Mixin ReadingFlags reading = new ReadingFlags();

  @Override
  void execute() throws IOException {
    if (minEvents < 0) {
      throw BadInputException.of("--min-events must be at least 0, not %d.", minEvents);
    }
    ReadOptions options = reading.options();
    Preparation preparation =
        new Preparation(
            events,
            new EventOptions(
                options, timeColumn, latColumn, lonColumn, distinct, dateFormat, skipBad),
            Grid.parse(box, grid),
            Intervals.parse(interval, from, to, zone),
            hadoop(),
            log());
    NodeList fixed =
        nodes == null ? null : NodeList.read(nodes, options.regional(), Map.of(), hadoop(), log());
    Location folder = Location.of(output, hadoop());
    preparation
        .run(
            this::spark,
            fixed,
            minEvents,
            folder.child(parquet ? "signals.parquet" : "signals.csv"),
            folder.child("nodes.csv"))
        .forEach(out()::println);
  }
}
