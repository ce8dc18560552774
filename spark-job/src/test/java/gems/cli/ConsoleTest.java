package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Message;
import gems.data.Progress;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;

class ConsoleTest {
  private static String written(boolean terminal) {
    StringWriter text = new StringWriter();
    Console console = new Console(new PrintWriter(text), () -> terminal);
    for (int done = 1; done <= 4; done++) {
      console.progress(
          new Progress(Progress.Step.ITERATION, done, 4, 1, 1, Message.of("a long step %d", done)));
      if (done == 2) {
        console.line("warning");
      }
    }
    return text.toString();
  }

  @Test
  void aTerminalShowsTheWarningsAndOneBar() {
    String text = written(true);
    String screen = text.replaceAll("[^\n]*\r\033\\[K|\033\\[\\?7[lh]", "");
    assertThat(screen).isEqualTo("warning\n[##########] a long step 4 ");
    assertThat(text).contains("[#####-----] a long step 2");
  }

  @Test
  void aLogGetsEveryStepAsAPlainLine() {
    assertThat(written(false).lines())
        .containsExactly(
            "a long step 1", "a long step 2", "warning", "a long step 3", "a long step 4");
  }
}
