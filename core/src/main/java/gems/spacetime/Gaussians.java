package gems.spacetime;

import gems.data.NamedArrays;
import gems.time.Clock;
import gems.time.Series;
import java.io.Serializable;

/**
 * The parts that need no dictionary. They fill the gaps of the signals that it is learned from.
 *
 * @param nearest as in {@link Kinship}
 * @param unseen the nodes that had no value to learn from
 */
public record Gaussians(
    Clock clock, Cycles cycles, Spread spread, Field field, int[] nearest, int[] unseen)
    implements Serializable {

  int stepsInCycle() {
    return (int) Math.round((double) cycles.period() / clock.step());
  }

  Departures departures(Series series, float sigma) {
    return Departures.of(series, own -> cycles.usual(own, true), cycles, spread, sigma)
        .tamed(field);
  }

  /** Training series with the field's estimate in each gap. */
  public float[][] fill(Series series) {
    Departures given = departures(series, 0);
    float[][] filled =
        new FieldSolver(field, given.weight(), given.volatilities(given.observed(), cycles, spread))
            .solve(given.observed(), given.observed(), null, FieldSolver.ROUGH);
    for (int node = 0; node < filled.length; node++) {
      for (int t = 0; t < series.length(); t++) {
        float value = series.values()[node][t];
        filled[node][t] =
            Float.isNaN(value)
                ? spread.transform().undo(node, given.value(node, t, filled[node][t]))
                : value;
      }
    }
    return filled;
  }

  Gaussians withField(Field other) {
    return new Gaussians(clock, cycles, spread, other, nearest, unseen);
  }

  NamedArrays toArrays() {
    return NamedArrays.EMPTY
        .with("clock", new double[] {clock.unit().ordinal(), (double) clock.step()})
        .withPart("cycles", cycles.toArrays())
        .withPart("spread", spread.toArrays())
        .withPart("field", field.toArrays())
        .with("nearest", nearest)
        .with("unseen", unseen);
  }

  static Gaussians fromArrays(NamedArrays arrays) {
    double[] clock = arrays.doubles("clock");
    return new Gaussians(
        new Clock(Clock.Unit.values()[(int) clock[0]], (long) clock[1]),
        Cycles.fromArrays(arrays.part("cycles")),
        Spread.fromArrays(arrays.part("spread")),
        Field.fromArrays(arrays.part("field")),
        arrays.ints("nearest"),
        arrays.ints("unseen"));
  }
}
