package gems.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.Log;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimelineTest {
  private static final Clock HOURLY = new Clock(Clock.Unit.MILLISECONDS, Clock.HOUR);

  private static Timeline ofMinutes(long... minutes) {
    return Objects.requireNonNull(
        Timeline.of(Arrays.stream(minutes).map(m -> m * 60_000).toArray(), Log.SILENT));
  }

  @Test
  void sortsRowsAndLeavesRoomForAbsentSteps() {
    Timeline timeline = ofMinutes(120, 0, 60, 360, 180, 420);
    assertThat(timeline.clock()).isEqualTo(HOURLY);
    assertThat(timeline.rows()).containsExactly(1, 2, 0, 4, 3, 5);
    assertThat(timeline.places()).containsExactly(0, 1, 2, 3, 6, 7);
    assertThat(timeline.last(3).stream()).containsExactly(3, 4, 5);
  }

  @Test
  void keepsTheOrderOfAnHourThatTheClocksRepeat() {
    Timeline timeline = ofMinutes(20, 40, 60, 80, 100, 60, 80, 100, 120);
    assertThat(timeline.rows()).isSorted();
    assertThat(timeline.places()).containsExactly(0, 1, 2, 3, 4, 5, 6, 7, 8);
    assertThat(ofMinutes(0, 60, 60, 120, 180).places()).containsExactly(0, 1, 2, 3, 4);
  }

  @Test
  void findsTheStepThroughJitterAndShortensAStrayJump() {
    Timeline timeline = ofMinutes(0, 61, 119, 180, 240, 302, 360, 99_000_000);
    assertThat(timeline.clock().matches(HOURLY)).isTrue();
    assertThat(timeline.places()).startsWith(0, 1, 2, 3, 4, 5, 6);
    assertThat(timeline.places()[7]).isBetween(200L, 600L);
  }

  @Test
  void countsMonthsByTheCalendar() {
    LocalDateTime start = LocalDateTime.of(1969, 12, 31, 0, 0);
    long[] ends =
        IntStream.of(0, 1, 2, 3, 5)
            .mapToLong(month -> Timeline.milliseconds(start.plusMonths(month)))
            .toArray();
    Timeline timeline = Objects.requireNonNull(Timeline.of(ends, Log.SILENT));
    assertThat(timeline.clock()).hasToString("1 month");
    assertThat(timeline.times()).containsExactly(-1, 0, 1, 2, 4);
    assertThat(Period.parse("1y").on(timeline.clock())).isEqualTo(12);
  }

  @Test
  void saysSoWhereTimesDoNotTellRowsApart() {
    List<String> lines = new ArrayList<>();
    assertThat(Timeline.of(new long[] {0, 0, 0, 5, 5, 5}, lines::add)).isNull();
    assertThat(lines).singleElement().asString().contains("--time rows");
  }

  @Test
  void readsPeriodsAsDurationsOrRows() {
    assertThat(Period.parse("1 Day").on(HOURLY)).isEqualTo(Clock.DAY);
    assertThat(Period.parse("24").on(HOURLY)).isEqualTo(Clock.DAY);
    assertThat(Period.parse("none").on(HOURLY)).isZero();
    assertThatThrownBy(() -> Period.parse("often")).hasMessageContaining("such as 24h");
    assertThatThrownBy(() -> Period.parse("24h").on(Clock.ROWS)).hasMessageContaining("no times");
    assertThatThrownBy(() -> Period.parse("90min").on(HOURLY)).hasMessageContaining("two steps");
  }
}
