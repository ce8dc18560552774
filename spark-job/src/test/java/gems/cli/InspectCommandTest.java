package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** {@code inspect}, and the same warnings from the other commands. */
class InspectCommandTest extends Scratch {
  private static final int SIZE = 12;

  /** Values near 20 that rise and fall together, but for the cells that a function gives. */
  private String signals(String name, int rows, BiFunction<Integer, Integer, String> odd) {
    Random random = new Random(rows);
    StringBuilder text = new StringBuilder("time,s0,s1,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11\n");
    for (int row = 0; row < rows; row++) {
      text.append(LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(row < 100 ? row : row + 2));
      double level = 20 + 4 * random.nextGaussian();
      for (int node = 0; node < SIZE; node++) {
        String plain = String.format(Locale.ROOT, "%.2f", level + 0.3 * random.nextGaussian());
        String cell = odd.apply(row, node);
        text.append(',').append(cell == null ? plain : cell);
      }
      text.append('\n');
    }
    return file(name, text.toString());
  }

  private static String fault(int row, int node) {
    return switch (node) {
      case 1 -> row % 10 == 0 ? "-9999.0" : null;
      case 2 -> row == 7 ? "812.5" : null;
      case 3 -> row >= 90 ? "17.5" : null;
      case 4 -> "";
      default -> null;
    };
  }

  @Test
  void showsWhatIsOddAndPrintsACommandThatWorks() throws IOException {
    String signals = signals("my signals.csv", 150, InspectCommandTest::fault);
    String edges = file("e.csv", "s0,s0,0\ns0,s1,150\ns1,s2,900\ns3,s4,20\n");
    JsonNode json =
        new ObjectMapper()
            .readTree(
                Run.gems("inspect", "--signals", signals, "--json", "--edges", edges)
                    .succeeds()
                    .out());
    assertThat(json.get("layout").asText()).isEqualTo("wide");
    assertThat(json.get("signals").asInt()).isEqualTo(150);
    assertThat(json.get("time").toString())
        .contains("2024-01-01T00:00", "2024-01-07T07:00", "hour", "\"absentSteps\":2");
    assertThat(json.at("/gaps/cells").asInt()).isEqualTo(150);
    assertThat(json.at("/suspectedCodes/0").toString()).contains("-9999", "\"count\":15");
    assertThat(json.get("wildCells").toString())
        .isEqualTo("[{\"value\":812.5,\"node\":\"s2\",\"label\":\"2024-01-01T07:00\",\"row\":7}]");
    assertThat(json.at("/stuckNodes/0").toString()).contains("s3", "\"length\":60");
    assertThat(json.get("emptyNodes").toString()).isEqualTo("[\"s4\"]");
    assertThat(json.at("/graph/componentSizes").toString()).isEqualTo("[3,2,1,1,1,1,1,1,1]");
    assertThat(json.get("warnings")).hasSize(5);
    String command =
        "gems train --signals '%s' --edges %s --missing -9999 --edge-weights distance --model model"
            .formatted(signals, edges);
    assertThat(json.get("command").asText()).isEqualTo(command);
    assertThat(Run.gems("inspect", "--signals", signals, "--edges", edges).succeeds().out())
        .contains("812.5 for 's2' at '2024-01-01T07:00'", "'s3' at 17.5 for 60 signals", command);
    Run trained =
        Run.gems(
            "train",
            "--signals",
            signals,
            "--edges",
            edges,
            "--missing",
            "-9999",
            "--edge-weights",
            "distance",
            "--model",
            path("m"),
            "--iterations=1",
            "--no-calibrate");
    assertThat(trained.succeeds().err())
        .containsOnlyOnce("812.5 for 's2'")
        .doesNotContain("-9999", "seem to be");
  }

  @Test
  void trainAndEveryTaskNameACodeAndAFlagThatMatchesNothing() {
    String train =
        signals("train.csv", 150, (row, node) -> (row + 5 * node) % 33 == 0 ? "-9999" : null);
    assertThat(
            Run.gems(
                    "train",
                    "--signals",
                    train,
                    "--model",
                    path("m"),
                    "--missing",
                    "-999,?",
                    "--iterations=1",
                    "--no-report")
                .succeeds()
                .err())
        .containsOnlyOnce("--missing '-999', '?' matches no cell")
        .containsOnlyOnce("give --missing -9999")
        .containsSubsequence("-9999 (54 cells", "signals on 12 nodes");
    assertThat(
            Run.gems(
                    "train",
                    "--signals",
                    train,
                    "--model",
                    path("m"),
                    "--missing",
                    "-9999",
                    "--overwrite",
                    "--no-report")
                .succeeds()
                .err())
        .doesNotContain("Warning");
    String gappy =
        signals(
            "gappy.csv",
            2,
            (row, node) -> row == 0 ? null : node == 2 ? "-9999" : node == 5 ? "?" : null);
    for (String task :
        new String[] {"inpaint", "denoise", "score", "encode", "reconstruct", "evaluate"}) {
      assertThat(
              Run.gems(
                      task,
                      "--model",
                      path("m"),
                      "--signals",
                      gappy,
                      "--missing=?",
                      "--output",
                      path("o.csv"))
                  .succeeds()
                  .err())
          .containsOnlyOnce("-9999 for 's2' at '2024-01-01T01:00'")
          .contains("--missing -9999")
          .doesNotContain("matches no cell");
    }
    Run.gems(
            "inpaint",
            "--model",
            path("m"),
            "--signals",
            gappy,
            "--missing=?,-9999",
            "--output",
            path("o.csv"))
        .succeeds();
    assertThat(read(path("o.csv")).values()[SIZE + 5])
        .isCloseTo(
            read(signals("true.csv", 2, (row, node) -> null)).values()[SIZE + 5], within(1.0));
  }

  @Test
  void hintsThatLabelsAreASpreadsheetsDays() {
    String path = file("s.csv", "time,a,b,c\n45292.5,1,2,3\n45293.5,4,5,6\n");
    assertThat(Run.gems("inspect", "--signals", path).succeeds().err())
        .contains("--date-format excel");
    assertThat(Run.gems("inspect", "--signals", path, "--date-format=excel").succeeds().out())
        .contains("2024-01-01T12:00 to 2024-01-02T12:00");
  }

  @Test
  void countsOverAllBlocksOfALargeFile() {
    String path =
        signals(
            "large.csv",
            14_000,
            (row, node) ->
                node == 1 && row % 1000 == 999
                    ? "9999"
                    : node == 7 && row == 13_500 ? "-300" : null);
    assertThat(open(path, SignalOptions.DEFAULT).signals().getNumPartitions()).isGreaterThan(1);
    assertThat(Run.gems("inspect", "--signals", path, "--json").succeeds().out())
        .contains("\"count\":14}", "\"wildCount\":1,", "\"row\":13500}");
  }
}
