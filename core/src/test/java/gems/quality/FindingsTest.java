package gems.quality;

import static gems.quality.WildCellsTest.SIZE;
import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Signals;
import gems.graph.Nodes;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FindingsTest {
  private static Stream<Signals> cut(Signals signals, int rows) {
    return IntStream.iterate(0, from -> from < signals.count(), from -> from + rows)
        .mapToObj(from -> signals.slice(from, Math.min(signals.count(), from + rows)));
  }

  private static Findings found(Signals signals, int rows) {
    return Findings.of(
        cut(signals, rows).map(part -> BlockFindings.of(part, List.of(), Precedent.NONE)).toList(),
        Nodes.numbered(SIZE).ids());
  }

  private static void set(Signals signals, int node, int from, int to, IntToDoubleFunction value) {
    IntStream.range(from, to)
        .forEach(row -> signals.values()[row * SIZE + node] = value.applyAsDouble(row));
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 100, 40})
  void findsTheSameHoweverTheSignalsAreCut(int rows) {
    Signals signals = WildCellsTest.temperatures(400);
    set(signals, 1, 10, 60, row -> -200);
    set(signals, 2, 390, 391, row -> -200);
    set(signals, 3, 250, 251, row -> 4321.5);
    set(signals, 4, 150, 350, row -> row == 200 ? Double.NaN : 17.5);
    set(signals, 5, 0, 400, row -> Double.NaN);
    set(signals, 6, 0, 400, row -> 0);
    assertThat(found(signals, rows).warnings().stream().map(Object::toString))
        .containsExactly(
            "-200 (51 cells, the first for '1' at '10') lies apart from the other values, and may stand for \"no value\". If so, give --missing -200.",
            "1 cell is wild, far from all other values: 4321.5 for '3' at '250'. Nothing is learned or estimated from it. Mend or empty it, or give --missing 4321.5.",
            "2 nodes are stuck at one value: '6' at 0 throughout, '4' at 17.5 for 200 signals from signal 150. If those are no measurements, empty them.",
            "1 node has no value at all: '5'.");
  }

  @Test
  void restingLevelsAndStepsAreNotStuck() {
    Signals signals = WildCellsTest.temperatures(400);
    set(signals, 0, 0, 400, row -> 1);
    set(signals, 1, 0, 400, row -> row / 250);
    set(signals, 2, 0, 400, row -> Math.max(0, row - 300));
    set(signals, 3, 0, 400, row -> 18 + row / 130);
    assertThat(found(signals, 400).warnings()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 7, 1})
  void measuresGapsAcrossBlocks(int rows) {
    Signals signals = WildCellsTest.temperatures(30);
    set(signals, 0, 3, 25, row -> Double.NaN);
    set(signals, 1, 0, 30, row -> 5);
    IntStream.range(0, SIZE).forEach(node -> set(signals, node, 27, 29, row -> Double.NaN));
    Coverage all = cut(signals, rows).map(Coverage::of).reduce(Coverage::merge).orElseThrow();
    assertThat(all.missingCells()).isEqualTo(22 + 2 * SIZE);
    assertThat(all.longest()).startsWith(22, 2);
    assertThat(all.emptyRows()).isEqualTo(2);
    assertThat(all.constantNodes()).containsExactly(1);
  }
}
