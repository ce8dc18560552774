package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrepareCommandTest {
  private static final String EVENTS =
      """
      user,Date/Time,pickup_longitude,pickup_latitude
      ann,1/2/2024 0:10,10.1,50.1
      ann,1/2/2024 0:50,10.0,50.0
      bob,1/2/2024 0:59,10.2,50.2
      bob,1/2/2024 3:00,12.0,51.0
      bob,1/2/2024 3:30,11.9,50.9
      cat,1/2/2024 3:30,11.0,50.0
      cat,1/2/2024 3:30,,50.0
      cat,1/13/2024 3:30,13.0,50.0
      """;

  @TempDir Path folder;

  private Run prepare(String events, Object... more) throws IOException {
    Object[] fixed = {
      "prepare",
      "--events",
      Files.writeString(folder.resolve("events.csv"), events),
      "--output",
      folder.resolve("out"),
      "--bbox",
      "50,10,51,12",
      "--grid",
      "2x3"
    };
    return Run.gems(Stream.concat(Stream.of(fixed), Stream.of(more)).toArray());
  }

  @Test
  void countsEventsAndKeepsEmptyIntervals() throws IOException {
    assertThat(prepare(EVENTS, "--min-events", 1).succeeds().out())
        .contains(
            "Read 8 events",
            "1 without",
            "1 outside --bbox",
            "Dropped 1 at points",
            "Kept 5 events");
    assertThat(folder.resolve("out/signals.csv"))
        .hasContent(
            "time,r0c0,r1c2\n2024-01-02T00:00,3,0\n2024-01-02T01:00,0,0\n2024-01-02T02:00,0,0\n2024-01-02T03:00,0,2");
    assertThat(folder.resolve("out/nodes.csv")).hasContent("id,lat,lon\nr0c0,50,10\nr1c2,51,12");
  }

  @Test
  void countsDistinctValues() throws IOException {
    prepare(EVENTS, "--distinct", "user", "--interval", "1d").succeeds();
    assertThat(folder.resolve("out/signals.csv"))
        .hasContent("time,r0c0,r0c1,r1c2\n2024-01-02T00:00,2,1,1");
  }

  @Test
  void keepsAPeriodAndAFixedSetOfNodes() throws IOException {
    Path nodes =
        Files.writeString(folder.resolve("fixed.csv"), "id,lat,lon\nr1c1,51,11\nr0c0,50,10\n");
    assertThat(
            prepare(
                    EVENTS,
                    "--nodes",
                    nodes,
                    "--from",
                    "2024-01-01T23:00:00Z",
                    "--to",
                    "2024-01-02T03:00",
                    "--interval",
                    "2h")
                .succeeds()
                .out())
        .contains("3 outside --from");
    assertThat(folder.resolve("out/signals.csv"))
        .hasContent("time,r1c1,r0c0\n2024-01-01T23:00,0,3\n2024-01-02T01:00,0,0");
    prepare(EVENTS, "--nodes", nodes, "--grid", "3x3").isRefused("'r1c1' is not a point");
  }

  @Test
  void takesTheReadingFlags() throws IOException {
    prepare(
            "a title\n-33,5|18,5|45292,5\n-33,5|?|45292,5\n",
            "--no-header",
            "--delimiter",
            "|",
            "--skip-lines",
            1,
            "--decimal",
            "comma",
            "--missing",
            "-999,?",
            "--lat-column",
            1,
            "--lon-column",
            2,
            "--time-column",
            3,
            "--date-format",
            "excel",
            "--bbox",
            "-33.5,18,-33,19")
        .succeeds();
    assertThat(folder.resolve("out/signals.csv")).hasContent("time,r0c1\n2024-01-01T12:00,1");
  }

  @Test
  void crossesTheDateLineAndMovesToAZone() throws IOException {
    prepare(
            "ts,lat,lon\n2024-01-01T23:30Z,0,181\n1704151800,0,-179\n2024-01-02T08:30+09:00,0,179\n",
            "--bbox",
            "0,179,1,-179",
            "--time-zone",
            "Asia/Tokyo")
        .succeeds();
    assertThat(folder.resolve("out/signals.csv"))
        .hasContent("time,r0c0,r0c2\n2024-01-02T08:00,1,2");
    assertThat(folder.resolve("out/nodes.csv")).content().contains("r0c2,0,-179\n");
  }

  @Test
  void movesBoundsWithAnOffsetAndLeavesTheSkippedHourEmpty() throws IOException {
    String events =
        "ts,lat,lon\n2024-03-10T06:10Z,50,10\n2024-03-10T07:10Z,50,10\n2024-03-10T08:10Z,50,10\n";
    String zone = "--time-zone=America/New_York";
    assertThat(
            prepare(events, zone, "--from=2024-03-10T06:00Z", "--to=2024-03-10T08:00Z")
                .succeeds()
                .err())
        .doesNotContain("no event");
    assertThat(folder.resolve("out/signals.csv"))
        .hasContent("time,r0c0\n2024-03-10T01:00,1\n2024-03-10T02:00,NaN\n2024-03-10T03:00,1");
    assertThat(prepare(events, zone, "--to=2024-03-10T08:00").succeeds().err())
        .contains("the last 3 intervals have no event", "America/New_York");
  }

  @Test
  void refusesWhatItCannotReadAndWritesNothing() throws IOException {
    String open = EVENTS.replace("1/13", "1/3");
    prepare(open).isRefused("line 2, column 2", "--date-format day-first");
    prepare(EVENTS + "dan,soon,10,50\n").isRefused("line 10, column 2", "--skip-bad-rows");
    prepare(EVENTS.replace("user", "dropoff_latitude")).isRefused("--lat-column");
    prepare(EVENTS, "--bbox", "10,50,12,51").isRefused("no event is left", "7 outside --bbox");
    prepare(EVENTS, "--min-events", 3).isRefused("the busiest has 3");
    prepare(EVENTS, "--interval", "1M").isRefused("--interval");
    prepare(EVENTS, "--interval", "1s", "--from", "2000-01-01").isRefused("limit is 20,000,000");
    assertThat(folder.resolve("out")).doesNotExist();
    assertThat(
            prepare(
                    open + "dan,soon,10,50\ndan,1/2/2024,ten,50\n",
                    "--date-format",
                    "day-first",
                    "--skip-bad-rows")
                .succeeds()
                .out())
        .contains("2 with an unreadable", "2024-02-01T00:00");
  }
}
