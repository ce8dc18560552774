package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Core's messages refer to settings, and leave it to each front end to spell them. */
class ReferencesTest {
  private static final Path CORE = Path.of(System.getProperty("gems.root"), "core/src/main/java");

  /** The first group of each match in core's source, without its comments. */
  private static List<String> found(String pattern) throws IOException {
    List<String> all = new ArrayList<>();
    try (Stream<Path> files = Files.walk(CORE)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        String code = Files.readString(file).replaceAll("(?m)^\\s*(/\\*|\\*|//).*", "");
        Pattern.compile(pattern).matcher(code).results().forEach(match -> all.add(match.group(1)));
      }
    }
    return all;
  }

  @Test
  void theOnlyLiteralFlagsAreTheJvmsAndTheRuleThatSpellsThem() throws IOException {
    assertThat(found("\".*?(--[a-z%][\\w-]*|(?<=\")--\")"))
        .containsOnly("--add-modules", "--driver-memory", "--\"");
    assertThat(found("(\"--\")")).hasSize(1);
  }

  @Test
  void everyReferenceIsAFlag() throws IOException {
    assertThat(found("\\{(?:no-)?([a-z][a-z-]*)}(?=.*\")").stream().distinct())
        .contains("atom-sparsity", "calibrate")
        .allMatch(Main::isKnown);
  }

  @Test
  void noReferenceIsInATextThatIsTakenAsItIs() throws IOException {
    assertThat(found("((new BadInputException|\\.line|String\\.format)\\([^;]*\\{[a-z-]+}[^;]*\")"))
        .isEmpty();
  }

  @Test
  void theCommandLineShowsFlags() {
    Run.gems("train", "--signals=s.csv", "--model=m", "--atom-sparsity=0")
        .isRefused("gems: --atom-sparsity must be at least 1");
    assertThat(Run.gems("train", "--help-all").succeeds().out()).doesNotContain("{");
  }
}
