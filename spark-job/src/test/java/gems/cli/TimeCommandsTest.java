package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Seeds;
import gems.io.store.StoredModels;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimeCommandsTest {
  private static final int SIZE = 8;
  private static final int HOURS = 600;
  private static final double[][] TRUTH =
      IntStream.range(0, HOURS).mapToObj(TimeCommandsTest::row).toArray(double[][]::new);
  private static final List<LocalDateTime> TIMES =
      IntStream.range(0, HOURS).mapToObj(LocalDateTime.of(2024, 1, 1, 0, 0)::plusHours).toList();
  private static final String HEADER =
      "time,"
          + IntStream.range(0, SIZE).mapToObj(node -> "n" + node).collect(Collectors.joining(","));

  /** Whole rows, and one node for longer than any of the small files. */
  private static final BiPredicate<Integer, Integer> GAPS =
      (hour, node) -> hour % 10 == 4 || (node == 5 && hour > 450 && hour < 560);

  @TempDir static Path folder;
  private static Path model;

  /** A daily wave along the nodes, on a slow swell. */
  private static double[] row(int hour) {
    return IntStream.range(0, SIZE)
        .mapToDouble(
            node ->
                40
                    + 7 * Math.sin(Math.PI * (hour + node) / 12)
                    + 3 * Math.sin(0.07 * hour)
                    + Seeds.uniform(node, "noise", hour)
                    - 0.5)
        .toArray();
  }

  private static Path write(
      String name,
      IntStream hours,
      Function<LocalDateTime, String> label,
      BiPredicate<Integer, Integer> hidden)
      throws IOException {
    List<String> lines = new ArrayList<>(List.of(HEADER));
    hours.forEach(
        hour ->
            lines.add(
                IntStream.range(0, SIZE)
                    .mapToObj(
                        node -> hidden.test(hour, node) ? "" : String.valueOf(TRUTH[hour][node]))
                    .collect(Collectors.joining(",", label.apply(TIMES.get(hour)) + ",", ""))));
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), lines);
  }

  private static Path later(String name, Function<LocalDateTime, String> label) throws IOException {
    return write(name, IntStream.range(400, HOURS), label, GAPS);
  }

  private static double[][] read(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name)).stream()
        .skip(1)
        .map(
            line ->
                Arrays.stream(line.split(",")).skip(1).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  private static Run inpaint(Path signals, String output, Object... more) {
    return Run.gems(
        Stream.concat(
                Stream.of(
                    "inpaint",
                    "--model",
                    model,
                    "--signals",
                    signals,
                    "--output",
                    folder.resolve(output)),
                Stream.of(more))
            .toArray());
  }

  /** The mean absolute error of the last rows' gaps. */
  private static double error(String name) throws IOException {
    double[][] rows = read(name);
    int first = HOURS - rows.length;
    return IntStream.range(first * SIZE, HOURS * SIZE)
        .filter(cell -> GAPS.test(cell / SIZE, cell % SIZE))
        .mapToDouble(c -> Math.abs(rows[c / SIZE - first][c % SIZE] - TRUTH[c / SIZE][c % SIZE]))
        .average()
        .orElseThrow();
  }

  @BeforeAll
  static void trainOnReversedRows() throws IOException {
    model = folder.resolve("model");
    Path signals =
        write(
            "train.csv",
            IntStream.range(0, 400).map(i -> 399 - i),
            String::valueOf,
            (hour, node) -> false);
    Run run =
        Run.gems("train", "--signals", signals, "--model", model, "--iterations=2", "--no-report")
            .succeeds();
    assertThat(run.err()).contains("steps of 1 hour; a cycle of 1 day");
    assertThat(StoredModels.load(model).settings().values()).containsEntry("split", "time");
  }

  /** The later hours with their gaps, in which node 2 is 3 too high from hour 500 to 511. */
  private static Path faulty(String name, IntStream hours) throws IOException {
    Path file = write(name, hours, String::valueOf, GAPS);
    List<String> lines = new ArrayList<>(Files.readAllLines(file));
    for (int hour = 500; hour < 512; hour++) {
      String truth = String.valueOf(TRUTH[hour][2]);
      String raised = String.valueOf(TRUTH[hour][2] + 3);
      lines.replaceAll(line -> line.replace(truth, raised));
    }
    return Files.write(file, lines);
  }

  private static Run score(Path signals, String name, String... more) {
    Object[] usual = {
      "score", "--model", model, "--signals", signals, "--output", folder.resolve(name)
    };
    return Run.gems(Stream.concat(Stream.of(usual), Stream.of(more)).toArray());
  }

  private static List<String> lines(String name) throws IOException {
    return Files.readAllLines(folder.resolve(name));
  }

  @Test
  void scoresTheSameFromOneFileAndFromManyInAnotherOrder() throws IOException {
    Path whole = faulty("faulty.csv", IntStream.range(400, HOURS));
    faulty("faults/a.csv", IntStream.range(505, HOURS));
    faulty("faults/b.csv", IntStream.range(400, 505));
    score(whole, "scores.csv", "--alarms=" + folder.resolve("alarms.csv")).succeeds();
    score(folder.resolve("faults"), "scores2.csv", "--alarms=" + folder.resolve("alarms2.csv"))
        .succeeds();
    assertThat(lines("scores2.csv")).containsExactlyInAnyOrderElementsOf(lines("scores.csv"));
    assertThat(lines("scores2.csv").get(1)).startsWith(TIMES.get(505) + ",");
    assertThat(lines("alarms2.csv")).isEqualTo(lines("alarms.csv"));
    assertThat(lines("alarms.csv"))
        .startsWith("start,end,peak,peak_signal,signals,node1,node2,node3")
        .filteredOn(line -> line.startsWith(TIMES.get(500) + ","))
        .singleElement()
        .satisfies(
            line -> {
              String[] cells = line.split(",", -1);
              assertThat(LocalDateTime.parse(cells[1])).isBetween(TIMES.get(511), TIMES.get(525));
              assertThat(cells[5]).isEqualTo("n2");
            });
  }

  @Test
  void scoresEachRowByItselfWhenToldTo() throws IOException {
    score(faulty("all.csv", IntStream.range(490, 510)), "all-scores.csv", "--time=none").succeeds();
    score(faulty("one.csv", IntStream.of(505)), "one-score.csv", "--time=none").succeeds();
    assertThat(Double.parseDouble(lines("one-score.csv").get(1).split(",", -1)[1]))
        .isCloseTo(
            Double.parseDouble(lines("all-scores.csv").get(16).split(",", -1)[1]), within(1e-3));
  }

  @Test
  void refusesAlarmsThatWouldReplaceTheScores() throws IOException {
    Path signals = later("refused.csv", String::valueOf);
    Run same = score(signals, "both.csv", "--alarms=" + folder.resolve("both.csv"));
    assertThat(same.status()).isEqualTo(2);
    assertThat(same.err()).contains("Choose another place for --alarms");
    assertThat(score(signals, "both.csv", "--threshold=-1").status()).isEqualTo(2);
  }

  @Test
  void reportDrawsFillsAndAlarms() throws IOException {
    Path page = folder.resolve("page.html");
    Path signals = faulty("drawn.csv", IntStream.range(400, HOURS));
    Run.gems("report", "--model", model, "--signals", signals, "--output", page).succeeds();
    assertThat(Files.readString(page))
        .contains(
            "<b>n2</b><span>most responsible",
            "<b>n5</b><span>has many gaps",
            "<rect class='alarm'",
            "<path class='band' d='M");
  }

  @Test
  void fillsTheSameFromOneFileAndFromManyInAnotherOrder() throws IOException {
    inpaint(
            later("gappy.csv", String::valueOf),
            "filled.csv",
            "--errors",
            folder.resolve("errors.csv"))
        .succeeds();
    assertThat(error("filled.csv")).isLessThan(0.7);
    double[][] errors = read("errors.csv");
    assertThat(IntStream.range(0, errors.length * SIZE))
        .allMatch(c -> errors[c / SIZE][c % SIZE] > 0 == GAPS.test(400 + c / SIZE, c % SIZE));

    for (int part = 0; part < 5; part++) {
      write(
          "parts/" + part + ".csv",
          IntStream.range(560 - 40 * part, 600 - 40 * part),
          String::valueOf,
          GAPS);
    }
    inpaint(folder.resolve("parts"), "joined.csv").succeeds();
    List<String> joined = Files.readAllLines(folder.resolve("joined.csv"));
    assertThat(joined)
        .containsExactlyInAnyOrderElementsOf(Files.readAllLines(folder.resolve("filled.csv")));
    assertThat(joined.get(1)).startsWith(TIMES.get(560) + ",");
  }

  @Test
  void learnsFromAnUntidyGappyFileItselfInFewOrManyPartitions() throws IOException {
    // Shuffled, without its nights and some other steps, and with one hour twice.
    int[] hours =
        IntStream.concat(IntStream.range(0, HOURS), IntStream.of(300))
            .filter(hour -> hour % 24 > 5 && hour % 17 > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(hour -> Seeds.uniform(1, "order", hour)))
            .mapToInt(hour -> hour)
            .toArray();
    Path signals = write("all.csv", IntStream.of(hours), String::valueOf, GAPS);
    for (int partitions : new int[] {1, 7}) {
      String name = "own" + partitions + ".csv";
      Run.gems(
              "inpaint",
              "--signals",
              signals,
              "--output",
              folder.resolve(name),
              "--partitions",
              partitions)
          .succeeds();
      assertThat(lines(name).stream().skip(1).map(line -> LocalDateTime.parse(line.split(",")[0])))
          .containsExactlyElementsOf(IntStream.of(hours).mapToObj(TIMES::get).toList());
      double[][] rows = read(name);
      assertThat(
              IntStream.range(0, hours.length * SIZE)
                  .filter(c -> GAPS.test(hours[c / SIZE], c % SIZE))
                  .mapToDouble(
                      c -> Math.abs(rows[c / SIZE][c % SIZE] - TRUTH[hours[c / SIZE]][c % SIZE]))
                  .average()
                  .orElseThrow())
          .isLessThan(0.7);
    }
  }

  @Test
  void saysWhenEmptyRowsGetOnlyTheMean() throws IOException {
    Path named = later("named.csv", time -> "row " + TIMES.indexOf(time));
    assertThat(
            inpaint(
                    named,
                    "means.csv",
                    "--bounds=38.9,39",
                    "--errors",
                    folder.resolve("spread.csv"))
                .succeeds()
                .err())
        .contains("20 rows have no value", "--time rows");
    assertThat(Arrays.stream(read("means.csv")[4])).allMatch(value -> value >= 38.9 && value <= 39);
    assertThat(Arrays.stream(read("spread.csv")[4])).allMatch(value -> value > 4 && value < 7);
    assertThat(inpaint(named, "steps.csv", "--time=rows").succeeds().err())
        .doesNotContain("Warning");
    assertThat(error("steps.csv")).isLessThan(0.7);
    assertThat(
            inpaint(later("timed.csv", String::valueOf), "none.csv", "--time=none")
                .succeeds()
                .err())
        .contains("20 rows have no value");
  }

  @Test
  void doesNotGuessWhichNumberIsTheDay() throws IOException {
    DateTimeFormatter format = DateTimeFormatter.ofPattern("dd/MM/yyyy HH:mm");
    Path open = write("open.csv", IntStream.range(0, 100), format::format, GAPS);
    assertThat(inpaint(open, "open-out.csv").succeeds().err()).contains("--date-format day-first");
    assertThat(inpaint(open, "open-out.csv", "--date-format=day-first").succeeds().err())
        .doesNotContain("Warning");
    inpaint(later("settled.csv", format::format), "settled-out.csv").succeeds();
    assertThat(error("settled-out.csv")).isLessThan(0.7);
  }

  @Test
  void refusesFlagsThatCannotWork() throws IOException {
    Path signals = later("refused.csv", String::valueOf);
    inpaint(signals, "x.csv", "--bounds=5").isRefused("--bounds must be LOW,HIGH");
    inpaint(signals, "x.csv", "--bounds=5,1").isRefused("LOW at most HIGH");
    inpaint(signals, "x.csv", "--errors", folder.resolve("x.csv")).isRefused("also the output");
    inpaint(signals, "x.csv", "--errors", signals).isRefused("also the input");
    inpaint(signals, "x.csv", "--parts=markov", "--time=rows").isRefused("not both");
    Run.gems("denoise", "--signals", signals, "--output", folder.resolve("x.csv"), "--period=soon")
        .isRefused("--period must be");
  }
}
