package gems.quality;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Signals;
import java.util.Arrays;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WildCellsTest {
  static final int SIZE = 12;

  static Signals drawn(int count, long seed, ToDoubleFunction<Random> cell) {
    Random random = new Random(seed);
    double[] values = new double[count * SIZE];
    Arrays.setAll(values, i -> cell.applyAsDouble(random));
    return new Signals(SIZE, values);
  }

  static Signals temperatures(int count) {
    return drawn(count, 1, random -> Math.round(200 + 40 * random.nextGaussian()) / 10.0);
  }

  private static Signals counts(int count, long seed) {
    return drawn(count, seed, random -> Math.floor(Math.exp(1.3 * random.nextGaussian())));
  }

  private static int[] plant(Signals signals, int every, double value) {
    int[] cells = IntStream.range(0, signals.values().length).filter(i -> i % every == 0).toArray();
    Arrays.stream(cells).forEach(cell -> signals.values()[cell] = value);
    return cells;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 9, 500, 1199})
  void findsTheSameCellsAtAnyOfManyNodes(int node) {
    Signals signals = new Signals(1200, temperatures(4000).values());
    int cell = 7 * 1200 + node;
    signals.values()[cell + 1200] = Double.NaN;
    signals.values()[cell] = 100;
    assertThat(WildCells.in(signals).cells()).isEmpty();
    signals.values()[cell] = 200;
    assertThat(WildCells.in(signals).cells()).containsExactly(cell);
    assertThat(WildCells.in(signals).ranges().highest()[node]).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(doubles = {99999, 200, -150, 1e300})
  void findsOneCellAndBlanksACopy(double value) {
    Signals signals = temperatures(150);
    signals.values()[1205] = value;
    WildCells wild = WildCells.in(signals);
    assertThat(wild.cells()).containsExactly(1205);
    assertThat(wild.blanked().values()[1205]).isNaN();
    assertThat(signals.values()[1205]).isEqualTo(value);
  }

  @Test
  void aLargerWildValueHidesNoSmallerOneAndAWholeSignalMayBeWild() {
    Signals signals = temperatures(150);
    IntStream.range(0, SIZE).forEach(cell -> signals.values()[cell] *= 100);
    signals.values()[100] = 250;
    signals.values()[112] = 1e9;
    assertThat(WildCells.in(signals).cells()).hasSize(SIZE + 2).contains(0, 11, 100, 112);
  }

  @ParameterizedTest
  @CsvSource({"-9999,31", "-9999,2", "999.9,7", "-200,5", "9.96921e36,5"})
  void findsACodeWhateverItsShare(double code, int every) {
    Signals signals = temperatures(150);
    int[] planted = plant(signals, every, code);
    WildCells wild = WildCells.in(signals);
    assertThat(wild.codes()).containsExactly(code);
    assertThat(wild.cells().toArray()).isEqualTo(planted);
  }

  @Test
  void suspectsCodesThatAreNotFarOut() {
    Signals speeds = drawn(500, 2, random -> 70 - 65 * Math.pow(random.nextDouble(), 4));
    plant(speeds, 13, 0);
    assertThat(WildCells.in(speeds).codes()).containsExactly(0);
    Signals counts = counts(500, 3);
    plant(counts, 31, -1);
    assertThat(WildCells.in(counts).codes()).containsExactly(-1);
    assertThat(WildCells.in(counts).cells()).isEmpty();
    Signals both = temperatures(150);
    plant(both, 31, -9999);
    plant(both, 37, -8888);
    assertThat(WildCells.in(both).codes()).containsExactly(-9999, -8888);
  }

  @Test
  void peaksInCountsAreNotWildButAFaultAmongThemIs() {
    for (int seed = 0; seed < 20; seed++) {
      Signals counts = counts(2000, seed);
      assertThat(WildCells.in(counts).blanked()).isSameAs(counts);
      assertThat(WildCells.in(counts).codes()).isEmpty();
      counts.values()[77] = 54_321;
      assertThat(WildCells.in(counts).cells()).containsExactly(77);
    }
  }

  @Test
  void nodesMayHaveTheirOwnUnits() {
    Signals signals = temperatures(300);
    for (int start = 0; start < signals.values().length; start += SIZE) {
      signals.values()[start] *= 1e4;
      signals.values()[start + 1] = -5e6;
      signals.values()[start + 2] = start % 60 == 0 ? 1 : 0;
    }
    assertThat(WildCells.in(signals).cells()).isEmpty();
    assertThat(WildCells.in(signals).codes()).isEmpty();
    signals.values()[17] = 2000;
    assertThat(WildCells.in(signals).cells()).containsExactly(17);
  }

  @Test
  void earlierSignalsJudgeASingleOne() {
    double[] means = new double[SIZE];
    Arrays.fill(means, 20);
    double[] departures = new double[SIZE];
    Arrays.fill(departures, 12);
    Precedent earlier = new Precedent(means, 4, departures);
    Signals one = temperatures(1);
    assertThat(WildCells.in(one, earlier).cells()).isEmpty();
    one.values()[3] = 250;
    assertThat(WildCells.in(one, earlier).cells()).containsExactly(3);
    assertThat(WildCells.in(one).cells()).isEmpty();
    departures[3] = 100;
    assertThat(WildCells.in(one, earlier).cells()).isEmpty();
    one.values()[3] = -9999;
    assertThat(WildCells.in(one).codes()).containsExactly(-9999);
  }

  @Test
  void nothingIsWildInEmptyConstantOrOnOffSignals() {
    for (Signals signals :
        new Signals[] {
          temperatures(0),
          drawn(50, 1, random -> Double.NaN),
          drawn(50, 1, random -> 7),
          drawn(50, 1, random -> random.nextInt(40) / 39),
          drawn(50, 1, random -> random.nextInt(3) - 1)
        }) {
      assertThat(WildCells.in(signals).cells()).isEmpty();
      assertThat(WildCells.in(signals).codes()).isEmpty();
    }
  }
}
