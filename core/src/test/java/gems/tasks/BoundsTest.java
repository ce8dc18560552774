package gems.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.LocalPartitions;
import gems.data.Log;
import gems.data.Scope;
import gems.data.Signals;
import gems.model.Model;
import gems.train.Planted;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BoundsTest {
  private static final int SIZE = 12;
  private static final Model MODEL = Planted.train(counts(200, 0), "iterations", "1");

  /** A bump that wanders along the nodes, and is 0 at most of them. */
  private static Signals counts(int rows, double missing) {
    Random random = new Random(rows);
    double[][] counts = new double[rows][SIZE];
    for (double[] row : counts) {
      double centre = SIZE * random.nextDouble();
      double height = 30 * random.nextDouble();
      Arrays.setAll(
          row,
          node ->
              random.nextDouble() < missing
                  ? Double.NaN
                  : Math.rint(height * Math.exp(-Math.pow(node - centre, 2) / 2)));
    }
    return Signals.of(counts);
  }

  private static long negatives(Model model, Signals gappy, Bounds bounds) {
    try (Scope scope = new Scope()) {
      return new Repairer(model, Part.ALL)
              .on(
                  LocalPartitions.split(gappy, 2),
                  new Repairer.Request(null, bounds, false),
                  scope,
                  Log.SILENT)
              .inpaint()
              .signals()
              .collect()
              .stream()
              .flatMapToDouble(part -> Arrays.stream(part.values().values()))
              .filter(value -> value < 0)
              .count();
    }
  }

  @Test
  void countsGetNoNegativeEstimateWithOrWithoutARecordOfTheLeastValue() {
    Signals gappy = counts(60, 0.3);
    Model old =
        new Model(
            MODEL.settings(),
            MODEL.nodes(),
            MODEL.scaling(),
            MODEL.graph(),
            MODEL.basis(),
            MODEL.atoms(),
            MODEL.history(),
            Map.of(),
            MODEL.parts());
    assertThat(negatives(MODEL, gappy, Bounds.parse("-inf,"))).isGreaterThan(10);
    assertThat(negatives(MODEL, gappy, Bounds.USUAL)).isZero();
    assertThat(negatives(old, gappy, Bounds.parse(",100"))).isZero();
  }

  @Test
  void oneNegativeValueShowsThatTheDataMayBeNegative() {
    Signals gappy = counts(60, 0.3);
    gappy.values()[0] = -1;
    assertThat(negatives(MODEL, gappy, Bounds.USUAL)).isGreaterThan(10);
    assertThat(negatives(MODEL.withFact(Model.LEAST_VALUE, -1.0), counts(60, 0.3), Bounds.USUAL))
        .isGreaterThan(10);
  }
}
