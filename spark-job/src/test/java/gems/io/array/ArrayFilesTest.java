package gems.io.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.cli.Run;
import gems.data.BadInputException;
import gems.data.Log;
import gems.io.fs.Location;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.store.ModelStore;
import gems.io.table.NpyTable;
import gems.io.table.Selection;
import gems.io.table.Table;
import gems.io.table.TableFiles;
import gems.io.text.ReadOptions;
import gems.spark.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that netCDF4, xarray and NumPy wrote, against what those tools read from them. */
class ArrayFilesTest extends Scratch {
  private static final Path FILES =
      Path.of(System.getProperty("gems.root"), "spark-job/src/test/resources/formats");

  private static Stream<JsonNode> items(JsonNode list) {
    return StreamSupport.stream(list.spliterator(), false);
  }

  private static JsonNode answers() throws IOException {
    return new ObjectMapper().readTree(FILES.resolve("answers.json").toFile());
  }

  static Stream<JsonNode> signals() throws IOException {
    return items(answers().get("signals"));
  }

  static Stream<JsonNode> times() throws IOException {
    return items(answers().get("times"));
  }

  private static double[] numbers(JsonNode list) {
    return items(list).mapToDouble(cell -> cell.isNull() ? Double.NaN : cell.asDouble()).toArray();
  }

  private static SignalSource open(Object path, String array, String channel) {
    return SignalSource.open(
        path.toString(),
        Selection.of(array, channel),
        SignalOptions.DEFAULT,
        HADOOP,
        TestSpark::context,
        Log.SILENT);
  }

  private static byte[] bytes(String name) throws IOException {
    return Files.readAllBytes(FILES.resolve(name));
  }

  @ParameterizedTest
  @MethodSource("signals")
  void readsWhatTheToolsRead(JsonNode answer) {
    SignalSource source =
        open(
            FILES.resolve(answer.get("file").asText()),
            answer.path("array").textValue(),
            answer.path("channel").textValue());
    Read read = Read.of(source);
    assertThat(read.ids()).isEqualTo(items(answer.get("ids")).map(JsonNode::asText).toList());
    assertThat(Arrays.toString(read.values()))
        .isEqualTo(Arrays.toString(numbers(answer.get("values"))));
    assertThat(read.labels())
        .isEqualTo(
            answer.has("labels")
                ? items(answer.get("labels")).map(JsonNode::asText).toList()
                : Table.numbered(4));
    assertThat(source.nodes().coordinates()).isEqualTo(numbers(answer.path("places")));
  }

  @ParameterizedTest
  @MethodSource("times")
  void countsTimeAsCftimeDoes(JsonNode answer) {
    CfTime time =
        CfTime.of(answer.get("units").asText(), answer.get("calendar").asText()).orElseThrow();
    assertThat(Arrays.stream(numbers(answer.get("counts"))).mapToObj(count -> time.label(count, 0)))
        .isEqualTo(
            items(answer.get("labels"))
                .map(label -> label.asText().replaceFirst(":00$", ""))
                .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "months since 2024-01-31, 1, 0, 2024-02-29T00:00",
    "years since 1999-7, 2, 0, 2001-07-01T00:00",
    "seconds since 1992-10-8 15:15:42.5 -6:00, 1, 0, 1992-10-08T21:15:43.500",
    "nanoseconds since 1970-01-01 00:00:00 UTC, 1.7e18, 0, 2023-11-14T22:13:20",
    "days since 1900-01-01, 45000.04296875, 0.002, 2023-03-17T01:00"
  })
  void readsOtherUnitsOfTime(String units, double count, double error, String label) {
    assertThat(CfTime.of(units, "").orElseThrow().label(count, error)).isEqualTo(label);
  }

  @ParameterizedTest
  @ValueSource(strings = {"classic", "records", "plain", "chunked", "h5netcdf"})
  void readsAnyRunOfRows(String way) throws IOException {
    Table table = table(FILES.resolve("stations-" + way + ".nc").toString());
    List<String> whole = cells(table, table.slices().get(0));
    assertThat(cells(table, new Table.Slice(1, 4, 3, true))).isEqualTo(whole.subList(4, 16));
    if (way.matches("classic|records")) {
      Table packed = table(file("s.nc.gz", bytes("stations-" + way + ".nc")));
      assertThat(cells(packed, packed.slices().get(0))).isEqualTo(whole);
    }
  }

  private static Table table(String path) {
    return table(path, null);
  }

  private static Table table(String path, String array) {
    return TableFiles.signals(
            Location.of(path, HADOOP), ReadOptions.DEFAULT, Selection.of(array, null), Log.SILENT)
        .get(0);
  }

  private static List<String> cells(Table table, Table.Slice slice) {
    List<String> cells = new ArrayList<>();
    int[] columns = IntStream.range(0, table.columns().size()).toArray();
    table.forEach(
        slice,
        columns,
        row -> Arrays.stream(columns).forEach(column -> cells.add(row.text(column))));
    return cells;
  }

  @Test
  void turnsAChannelAndFindsTheSquareArrayForEdges() {
    Location file = Location.of(FILES.resolve("plain.npz").toString(), HADOOP);
    NpyTable flow =
        (NpyTable)
            TableFiles.signals(file, ReadOptions.DEFAULT, Selection.of("flow", "1"), Log.SILENT)
                .get(0);
    List<String> rows = cells(flow, flow.slices().get(0));
    assertThat(cells(flow.transposed(), new Table.Slice(1, 2, 1, true)))
        .containsExactly(rows.get(1), rows.get(4), rows.get(7), rows.get(10));
    Table links = TableFiles.tables(file, ReadOptions.DEFAULT, Log.SILENT).get(0);
    assertThat(String.join("", cells(links, links.slices().get(0)))).isEqualTo("011101110");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "grid.nc|||'sst(time, depth, lat, lon)', 'wind(time, level, lat, lon)'. Choose one with --array",
        "grid.nc|wind||--channel, from 0 to 1, or as level=VALUE, of '500', '850'",
        "grid.nc|wind|level=700|from 0 to 1",
        "grid.nc|sst|1|no further dimension",
        "grid.nc|land||not numbers over time and place",
        "grid.nc|rain||has no variable 'rain'",
        "vast.nc|long||500 times its size",
        "vast.nc|wide||the limit is 2,000,000",
        "ragged.nc|||ragged",
        "stations-c*.nc||3|no further dimension",
        "{curved,stations-plain}.nc|||holds 'temp' in 'degC', but",
        "packed.npz|||has the arrays 'flow' (4, 3, 2), 'turned'",
        "packed.npz|flow||--channel, from 0 to 1",
        "packed.npz|flow|2|--channel, from 0 to 1",
        "packed.npz|names||floats, integers or booleans",
        "sparse.npz|||mmwrite",
        "bare.h5|||HDF5 file, but not NetCDF",
        "brotli.parquet|||Brotli, for which Spark has no codec. Snappy, gzip"
      },
      quoteCharacter = '`')
  void refusesWithTheWayOut(String name, String array, String channel, String message) {
    assertThatThrownBy(() -> open(FILES + "/" + name, array, channel))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  /** Where the content has checksums, a change must not get through at all. */
  @ParameterizedTest
  @CsvSource({"stations-records.nc, false", "stations-chunked.nc, false", "one.npz, true"})
  void refusesCutFilesAndNeverCrashesOnDamagedOnes(String name, boolean summed) throws IOException {
    byte[] whole = bytes(name);
    Table sound = table(FILES.resolve(name).toString());
    Random random = new Random(1);
    for (int trial = 0; trial < 100; trial++) {
      refusedAtOnce(
          file("cut", Arrays.copyOf(whole, 8 + random.nextInt(whole.length - 12))), "cut short");
      byte[] damaged = whole.clone();
      damaged[8 + random.nextInt(whole.length - 8)] ^= (byte) (1 << random.nextInt(8));
      try {
        Table table = table(file("damaged", damaged), summed ? "data" : null);
        List<String> cells = cells(table, table.slices().get(0));
        assertThat(!summed || cells.equals(cells(sound, sound.slices().get(0)))).isTrue();
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("damaged");
      }
    }
  }

  @Test
  void trainsWithThePlacesOfTheFile() throws IOException {
    Run.gems(
            "train",
            "--signals",
            FILES.resolve("grid.nc"),
            "--array",
            "wind",
            "--channel",
            0,
            "--model",
            path("m"),
            "--holdout",
            0,
            "--iterations",
            1,
            "--no-calibrate",
            "--no-report")
        .succeeds();
    assertThat(ModelStore.load(path("m"), HADOOP).nodes().coordinates()).endsWith(10, -0.5);
  }
}
