package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Log;
import gems.io.fs.Location;
import gems.io.input.CodeSource;
import gems.io.text.ReadOptions;
import gems.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DecodeCommandTest {
  /** Out of order, repeated within and across files, and like notes, formulas and missing cells. */
  private static final List<String> LABELS =
      List.of(
          "9",
          "3",
          "3",
          "3",
          "007",
          "7",
          "9",
          "\"a,b\"",
          "\"# x\"",
          "\"Total\"",
          "NA",
          "=1+1",
          "é",
          "signal",
          "",
          "z",
          "z",
          "z",
          "1",
          "1");

  @TempDir static Path folder;

  @BeforeAll
  static void train() throws IOException {
    Random random = new Random(1);
    List<String> rows =
        IntStream.range(0, LABELS.size())
            .mapToObj(
                i ->
                    random
                        .doubles(4, -9, 9)
                        .mapToObj(value -> i % 4 == 3 || i == 0 ? "0" : "" + value)
                        .collect(Collectors.joining(",", LABELS.get(i) + ",", "\n")))
            .toList();
    Files.createDirectory(at("signals"));
    write("signals/1.csv", "time,a,b,c,d\n" + String.join("", rows.subList(0, 17)));
    write("signals/2.csv", "time,a,b,c,d\n" + String.join("", rows.subList(17, 20)));
    for (String model : List.of("model", "other")) {
      Run.gems(
              "train",
              "--signals",
              at("signals"),
              "--model",
              at(model),
              "--seed",
              model.equals("model") ? 1 : 2,
              "--atoms=8",
              "--sparsity=2",
              "--iterations=1",
              "--no-center",
              "--no-calibrate",
              "--no-report")
          .succeeds();
    }
  }

  private static Path at(String name) {
    return folder.resolve(name);
  }

  private static Path write(String name, String text) throws IOException {
    return Files.writeString(at(name), text);
  }

  private static void apply(String command, String input, String output) {
    Run.gems(command, "--model", at("model"), "--signals", at(input), "--output", at(output))
        .succeeds();
  }

  private static Run decode(String model, String codes, String output) {
    return Run.gems("decode", "--model", at(model), "--codes", at(codes), "--output", at(output));
  }

  private static void assertRoundTrip(String signals, String codes, int count) throws IOException {
    apply("reconstruct", signals, "fitted.csv");
    apply("encode", signals, codes);
    assertThat(decode("model", codes, "back.csv").succeeds().err()).startsWith("Wrote");
    List<String> fitted = Files.readAllLines(at("fitted.csv"));
    List<String> back = Files.readAllLines(at("back.csv"));
    assertThat(back).hasSize(count + 1).hasSameSizeAs(fitted).startsWith(fitted.get(0));
    for (int row = 1; row <= count; row++) {
      String[] wanted = fitted.get(row).split(",");
      String[] cells = back.get(row).split(",");
      assertThat(cells).hasSameSizeAs(wanted);
      for (int i = 0; i < cells.length; i++) {
        if (i < cells.length - 4) {
          assertThat(cells[i]).isEqualTo(wanted[i]);
        } else {
          assertThat(Double.parseDouble(cells[i]))
              .isCloseTo(Double.parseDouble(wanted[i]), within(1e-5));
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"codes.csv", "codes.csv.gz", "codes.parquet"})
  void givesWhatReconstructGives(String codes) throws IOException {
    assertRoundTrip("signals", codes, LABELS.size());
  }

  @Test
  void signalsWithoutLabelsComeBackWithout() throws IOException {
    write("bare.csv", "a,b,c,d\n1,2,3,4\n0,0,0,0\n4,1,1,2\n0,0,0,0\n");
    assertRoundTrip("bare.csv", "bare-codes.csv", 4);
    assertThat(at("bare-codes.csv")).content().contains("\n1,0,0\n").endsWith("\n3,0,0\n");
  }

  @Test
  void refusesAnotherModelOfTheSameSizeAndKeepsItsInput() {
    apply("encode", "signals", "own.csv");
    decode("other", "own.csv", "no.csv").isRefused("own.csv", "another model");
    decode("model", "own.csv", "own.csv").isRefused("is also the input");
    decode("model", "signals", "no.csv").isRefused("'time'", "signal, atom and value");
    assertThat(at("no.csv")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "x,1,2;x,8,1|line 3, column 2",
        "x,-1,2|atoms, 0 to 7",
        "x,1.5,2|atoms, 0 to 7",
        "x,,2|atoms, 0 to 7",
        "x,1,|missing",
        "x,1,1e39|range",
        "x,1,2;x,1,3|atom twice",
        "x,1,2;y,1,2;x,2,3|do not stand together",
        "''|no rows"
      })
  void refusesCodesThatAreWrong(String rows, String cause) throws IOException {
    write("bad.csv", "signal,atom,value\n" + rows.replace(';', '\n') + "\n");
    decode("model", "bad.csv", "no.csv").isRefused("bad.csv", cause);
    assertThat(at("no.csv")).doesNotExist();
  }

  @Test
  void codesOfAnyLengthSurviveTheCutsBetweenSlices() throws IOException {
    Random random = new Random(2);
    int atoms = 50_000_000;
    StringBuilder text = new StringBuilder("value,atom,signal\n");
    List<String> wanted = new ArrayList<>();
    for (int signal = 0; signal < 3000; signal++) {
      int length = signal == 1500 ? 100_000 : signal % 100 == 0 ? 3000 : 1 + random.nextInt(9);
      for (int i = 0; i < length; i++) {
        text.append(signal + 1)
            .append(',')
            .append(atoms - 1 - 400 * i)
            .append(",s")
            .append(signal)
            .append('\n');
      }
      wanted.add("s" + signal + " " + length + " " + (atoms - 1) + " " + (signal + 1.0));
    }
    Location file = Location.of(write("long.csv", text.toString()).toString(), new Configuration());
    CodeSource source = CodeSource.open(file, ReadOptions.DEFAULT, atoms, Log.SILENT);
    assertThat(source.tables().get(0).slices()).hasSizeGreaterThan(5);
    List<CodeSource.Block> blocks = source.blocks(TestSpark.context(), 65_536, false).collect();
    assertThat(blocks).allMatch(block -> block.labels().size() <= 256);
    List<String> found = new ArrayList<>();
    for (CodeSource.Block block : blocks) {
      for (int i = 0; i < block.labels().size(); i++) {
        int[] used = block.codes().column(i).indices();
        found.add(
            block.labels().get(i)
                + " "
                + used.length
                + " "
                + used[used.length - 1]
                + " "
                + block.codes().column(i).values()[0]);
      }
    }
    assertThat(found).isEqualTo(wanted);
  }
}
