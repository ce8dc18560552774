package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import gems.settings.Setting;
import gems.train.Training;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HelpTest {
  static Stream<String> commands() {
    return Run.gems("--help")
        .succeeds()
        .out()
        .lines()
        .filter(line -> line.matches("  (?!gems)\\w+ .*"))
        .map(line -> line.strip().split(" ")[0]);
  }

  private static List<String> flags(String help) {
    return help.split("\nExample")[0]
        .lines()
        .filter(line -> line.startsWith("  --"))
        .map(line -> line.strip().split(" ")[0].replace("[no-]", ""))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("commands")
  void theShortHelpFitsAScreenAndTheLongOneHasMore(String command) {
    String brief = Run.gems(command, "--help").succeeds().out();
    String all = Run.gems(command, "--help-all").succeeds().out();
    assertThat(brief.lines()).hasSizeLessThanOrEqualTo(40);
    assertThat((brief + all).lines()).allMatch(line -> line.length() <= 80);
    assertThat(brief)
        .containsPattern("Example[\\s\\S]*gems " + command + " --")
        .doesNotContain("%n", "%%");
    assertThat(flags(brief))
        .contains("--master", "--config", "--help-all")
        .containsAll(
            Stream.of(brief.split("\nExample")[1].split("\\s"))
                .filter(word -> word.startsWith("--"))
                .toList());
    assertThat(flags(all)).containsAll(flags(brief)).doesNotHaveDuplicates();
  }

  @Test
  void everySettingIsInItsGroup() {
    String all = Run.gems("train", "--help-all").succeeds().out();
    assertThat(flags(all))
        .containsAll(Training.SETTINGS.stream().map(Setting::name).map("--"::concat).toList());
    assertThat(all)
        .containsSubsequence(
            "Flags:", "  --model", "Learning:", "  --rank", "Reading files:", "  --delimiter");
    assertThat(flags(Run.gems("train", "-h").succeeds().out()))
        .contains("--atoms")
        .doesNotContain("--admm-rho", "--delimiter", "--manifold-edges");
  }
}
