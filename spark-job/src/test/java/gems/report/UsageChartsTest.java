package gems.report;

import static org.assertj.core.api.Assertions.assertThat;

import gems.linalg.SparseVector;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UsageChartsTest {
  private static final LocalDateTime MONDAY = LocalDateTime.of(2024, 1, 1, 0, 0);

  private static List<CodedSample.Code> codes(int count, IntPredicate used) {
    return IntStream.range(0, count)
        .mapToObj(
            i -> new CodedSample.Code("", used.test(i) ? SparseVector.unit(0) : SparseVector.ZERO))
        .toList();
  }

  private static List<LocalDateTime> times(int count, IntFunction<LocalDateTime> time) {
    return IntStream.range(0, count).mapToObj(time).toList();
  }

  private static Grouping clearest(List<CodedSample.Code> codes, List<LocalDateTime> times) {
    return Objects.requireNonNull(
        UsageCharts.clearest(Grouping.of(codes, times, ""), new AtomUsage(codes)));
  }

  @Test
  void barsFollowTheTimesAndNotTheRows() {
    UsageCharts charts =
        new UsageCharts(codes(3, i -> i == 0), times(3, i -> MONDAY.minusDays(i)), null);
    assertThat(charts.html(0, new float[] {-3, 0, 1}, -1))
        .contains("'strength' d='M0 75v25M2 75v-75'", "'use' d='M2 125v-20'", "Sat 30 Dec");
  }

  @Test
  void signalsWithoutTimesKeepTheirOrderEvenIfThereIsOne() {
    assertThat(new UsageCharts(codes(1, i -> true), List.of(), null).html(0, new float[] {2}, 1))
        .contains("'strength' d='M0 100v-100'", "first signal");
  }

  @Test
  void theCycleIsTheOneThatTheCodesFollow() {
    List<LocalDateTime> days = times(730, MONDAY::plusDays);
    assertThat(clearest(codes(730, i -> i % 7 == 2), days).name()).isEqualTo("day of the week");
    assertThat(clearest(codes(730, i -> i % 365 < 60), days).name()).isEqualTo("month");
  }

  @Test
  void monthlyMeansHaveNoWeekday() {
    assertThat(Grouping.of(codes(60, i -> true), times(60, MONDAY::plusMonths), ""))
        .extracting(Grouping::name)
        .containsExactly("month");
  }
}
