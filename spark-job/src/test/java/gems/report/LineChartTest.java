package gems.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.ByteArrayInputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Random;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Document;

class LineChartTest {
  @Test
  void ticksAreRoundAndCoverTheValues() {
    assertThat(Axis.linear("").ticks(new double[] {0.93, 1.47}))
        .containsExactly(new double[] {0.9, 1, 1.1, 1.2, 1.3, 1.4, 1.5}, within(1e-12));
    assertThat(Axis.linear("").ticks(new double[] {1, 3})).containsExactly(1, 2, 3);
    assertThat(Axis.log("").ticks(new double[] {30, 700}))
        .containsExactly(20, 50, 100, 200, 500, 1000);
    assertThat(Axis.log("").place(100, new double[] {10, 1000})).isCloseTo(0.5, within(1e-12));
  }

  @Test
  void anyRangeHasAFewTicksAndAPlaceForEachValue() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      double low = Math.pow(10, random.nextDouble(-12, 12));
      double[] values = {low, low * (1 + Math.pow(10, random.nextDouble(-18, 15)))};
      Axis axis = new Axis("", trial % 2 == 0);
      double[] ticks = axis.ticks(values);
      assertThat(ticks.length).isBetween(2, 12);
      for (double value : values) {
        assertThat(axis.place(value, ticks)).isBetween(-1e-6, 1 + 1e-6);
      }
    }
  }

  @Test
  void theChartIsWellFormedWhateverItsTextAndLeavesOutWhatItCannotShow() throws Exception {
    String name = "<b a='1'>&\"%s";
    LineChart.Line line =
        new LineChart.Line(
            name, 9, new double[] {0, 1, 10, 100}, new double[] {1, 2, Double.NaN, 4});
    String svg = new LineChart(name + "\0", Axis.log(name), Axis.linear(name), List.of(line)).svg();
    Document chart =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(svg.getBytes(StandardCharsets.UTF_8)));
    assertThat(chart.getElementsByTagName("b").getLength()).isZero();
    assertThat(chart.getDocumentElement().getTextContent())
        .contains(name + ": 2 at 1", name + ": 4 at 100")
        .doesNotContain("at 0");
    assertThat(svg).doesNotContain("NaN");
  }
}
