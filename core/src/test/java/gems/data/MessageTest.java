package gems.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

class MessageTest {
  private static final Spelling LOUD =
      Spelling.inCode(Map.of("nodes", "$places"), name -> name.toUpperCase(Locale.ROOT));

  @Test
  void referencesAreSpelledAndArgumentsAreNot() {
    Message message =
        Message.of("%s: {%s} %d, %s", "{a}--b%d", "rank", 2, Message.of("{nodes} or {no-center}"));
    assertThat(message).hasToString("{a}--b%d: --rank 2, --nodes or --no-center");
    assertThat(message.in(LOUD)).isEqualTo("{a}--b%d: RANK 2, $places or CENTER=false");
    assertThat(new BadInputException("100% {a}")).hasMessage("100% {a}");
  }
}
