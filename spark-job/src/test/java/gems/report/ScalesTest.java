package gems.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Signals;
import gems.graph.Nodes;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.model.Model;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import gems.settings.TaskSettings;
import gems.train.Training;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.LocalDateTime;
import java.util.Base64;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A town on a grid: all of it follows the day, and an airport in a corner has a few rushes. */
class ScalesTest {
  private static final int SIDE = 12;
  private static final int SIZE = SIDE * SIDE;
  private static final int HOURS = 240;
  private static final List<String> LABELS =
      IntStream.range(0, HOURS)
          .mapToObj(hour -> LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(hour).toString())
          .toList();
  private static final Signals SIGNALS = signals();
  private static final Model MODEL = trained();

  private static Signals signals() {
    SplittableRandom random = new SplittableRandom(1);
    double[] values = new double[HOURS * SIZE];
    for (int hour = 0; hour < HOURS; hour++) {
      double day = Math.sin(2 * Math.PI * hour / 24);
      for (int node = 0; node < SIZE; node++) {
        values[hour * SIZE + node] = 20 + day * node / 8 + 0.3 * random.nextGaussian();
      }
      values[hour * SIZE] += hour == 100 ? 15 : hour % 17 == 0 ? 6 : 0;
    }
    return new Signals(SIZE, values);
  }

  private static Model trained() {
    Nodes nodes =
        new Nodes(
            IntStream.range(0, SIZE).mapToObj(node -> node == 0 ? "airport" : "n" + node).toList(),
            IntStream.range(0, 2 * SIZE)
                .mapToDouble(
                    i -> i % 2 == 0 ? -74 + 0.01 * (i / 2 % SIDE) : 40 + 0.01 * (i / 2 / SIDE))
                .toArray(),
            true);
    Settings settings =
        Settings.NONE
            .with(LearningSettings.LOCAL, true)
            .with(LearningSettings.ITERATIONS, 1)
            .with(TaskSettings.CALIBRATE, false);
    return Training.run(
        LocalPartitions.split(SIGNALS, 1), Training.Inputs.of(nodes, null), settings, Log.SILENT);
  }

  private static CodedSample read(Maps maps) {
    return new CodedSample.Reader(MODEL, maps.shown()).read(LABELS, SIGNALS, HOURS, 1);
  }

  private static float[] atNodes(SparseVector code) {
    return MODEL
        .basis()
        .combine(MODEL.atoms(), SparseColumns.of(MODEL.atoms().columns(), List.of(code)));
  }

  private static double[] values(JsonNode field) {
    ByteBuffer codes = ByteBuffer.wrap(Base64.getDecoder().decode(field.get("codes").asText()));
    double low = field.get("low").asDouble();
    double step = (field.get("high").asDouble() - low) / 65534;
    return IntStream.range(0, codes.limit() / 2)
        .mapToDouble(i -> low + step * codes.getChar(2 * i))
        .toArray();
  }

  @Test
  void theAirportIsShownWithItsRushThoughTheDayIsFarStronger() {
    Maps maps = new Maps(MODEL, "");
    Page page = new Page("");
    new SignalSections(MODEL, page, maps, read(maps)).atomsAndGroups("time", null);
    assertThat(page.html())
        .contains(
            "<h3>The whole graph",
            "<h3>Regions of about",
            "peak at airport (40°N 74°W)</span><span>strongest: " + LABELS.get(100),
            "Strength and use by hour");
  }

  @Test
  void aStrengthIsTheInnerProductAtTheNodes() {
    List<CodedSample.Code> codes = read(new Maps(MODEL, "")).codes();
    int[] atoms = Scale.of(MODEL).stream().mapToInt(Scale::firstAtom).toArray();
    Strengths strengths = Strengths.of(MODEL, codes, atoms);
    float[] fitted = atNodes(codes.get(100).atoms());
    for (int atom : atoms) {
      float[] shape = atNodes(SparseVector.unit(atom));
      assertThat((double) strengths.series(atom)[100])
          .isCloseTo(
              IntStream.range(0, SIZE).mapToDouble(i -> shape[i] * fitted[i]).sum(), within(1e-3));
    }
  }

  @Test
  void theScalesOfASignalAddUpToItsReconstruction() throws IOException {
    Maps maps = new Maps(MODEL, "");
    CodedSample reading = read(maps);
    new SignalSections(MODEL, new Page(""), maps, reading).reconstruction();
    JsonNode data = new ObjectMapper().readTree(maps.json(List.of()));
    double[] sum = MODEL.scaling().mean().clone();
    int parts = 0;
    for (JsonNode map : data.get("maps")) {
      if (map.get("title").asText().matches("[≈+] .*")) {
        SparseVector.dense(values(data.get("fields").get(map.get("field").asInt()))).addTo(sum, 1);
        parts++;
      }
    }
    assertThat(parts).isGreaterThan(1);
    assertThat(sum).containsExactly(reading.typical().fitted(), within(1e-2));
  }

  @Test
  void aRegionKeepsAllItsNodesWhereTheWholeMapIsASubset() throws IOException {
    Maps maps = new Maps(MODEL, "", 10);
    int atom = Scale.of(MODEL).get(1).firstAtom();
    maps.storeAtoms(List.of(atom));
    JsonNode data = new ObjectMapper().readTree(maps.json(List.of()));
    JsonNode field = data.get("fields").get(0);
    double[] values = values(field);
    float[] drawn = new float[SIZE];
    for (int i = 0, place = 0; i < values.length; i++) {
      place += field.get("steps").get(i).asInt();
      drawn[MODEL.nodes().ids().indexOf(data.get("ids").get(place).asText())] = (float) values[i];
    }
    assertThat(values.length).isBetween(11, SIZE - 1);
    assertThat(drawn).containsExactly(atNodes(SparseVector.unit(atom)), within(1e-4f));
  }
}
