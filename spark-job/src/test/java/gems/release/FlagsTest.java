package gems.release;

import static org.assertj.core.api.Assertions.assertThat;

import gems.cli.Run;
import gems.release.Release.Call;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every released flag is still taken. Each command is given something that stops it before any
 * work, and must stop for that same reason when the flag is added.
 */
class FlagsTest {
  private static final String UNKNOWN = "--no-such-flag";

  @TempDir Path folder;

  /** A line of {@code flags.txt}, which explains itself. */
  record Flag(Call command, String name, boolean checked, List<String> values) {}

  static List<Flag> flags() throws IOException {
    List<Flag> flags = new ArrayList<>();
    Call command = null;
    for (String line : Files.readAllLines(Release.ROOT.resolve("flags.txt"))) {
      List<String> words = List.of(line.strip().split(" "));
      if (line.startsWith(" ")) {
        boolean checked = words.get(0).endsWith(":");
        flags.add(
            new Flag(
                command, words.get(0).replace(":", ""), checked, words.subList(1, words.size())));
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        command = new Call(words.get(0), line);
      }
    }
    return flags;
  }

  static Stream<Flag> withCheckedValues() throws IOException {
    return flags().stream().filter(Flag::checked);
  }

  private Run run(Flag flag, Object... more) {
    return Run.gems(
        Stream.of(flag.command().words(more))
            .map(word -> word.startsWith("%") ? folder.resolve(word.substring(1)) : word)
            .toArray());
  }

  @ParameterizedTest
  @MethodSource("flags")
  void isTakenAsAFlagAndAsAConfigKey(Flag flag) throws IOException {
    Run plain = run(flag, UNKNOWN);
    plain.isRefused(UNKNOWN);
    String key = flag.name().replaceFirst("^--(no-)?", "");
    String value = String.valueOf(!flag.name().startsWith("--no-"));
    if (flag.values().isEmpty()) {
      assertThat(run(flag, flag.name(), UNKNOWN)).isEqualTo(plain);
    } else {
      value = flag.values().get(0);
      assertThat(run(flag, flag.name(), value, UNKNOWN)).isEqualTo(plain);
    }
    Path config =
        Files.writeString(
            folder.resolve("job.conf"),
            "%2$s = \"%3$s\"\n%1$s { %2$s = \"%3$s\" }"
                .formatted(flag.command().name(), key, value));
    assertThat(run(flag, "--config", config, UNKNOWN)).isEqualTo(plain);
  }

  @ParameterizedTest
  @MethodSource("withCheckedValues")
  void takesEveryReleasedValue(Flag flag) {
    Run plain = run(flag);
    plain.isRefused("gems: ");
    assertThat(run(flag, flag.name(), "nonsense"))
        .as("the value is checked before the command stops")
        .isNotEqualTo(plain);
    for (String value : flag.values()) {
      assertThat(run(flag, flag.name(), value)).as(value).isEqualTo(plain);
    }
  }
}
