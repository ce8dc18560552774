package gems.data;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BackgroundTest {
  @Test
  void worksOnAllInputsAtOnce() {
    Phaser meeting = new Phaser(3);
    assertThat(Background.each(List.of(1, 2, 3), i -> 10 * i + meeting.arriveAndAwaitAdvance()))
        .containsExactly(11, 21, 31);
  }

  @Test
  void throwsAFailureAsItWasOnceTheOtherWorkHasEnded() {
    BadInputException failure = new BadInputException("No.");
    Phaser meeting = new Phaser(2);
    AtomicBoolean ended = new AtomicBoolean();
    assertThatThrownBy(
            () ->
                Background.each(
                    List.of(true, false),
                    fails -> {
                      meeting.arriveAndAwaitAdvance();
                      if (fails) {
                        throw failure;
                      }
                      return ended.getAndSet(true);
                    }))
        .isSameAs(failure);
    assertThat(ended).isTrue();
  }
}
