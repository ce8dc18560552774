package gems.graph;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NodeChangesTest {
  private static NodeChanges of(String found, String model) {
    return new NodeChanges(List.of(found.split(";")), "s.csv", List.of(model.split(";")));
  }

  @Test
  void namesEachKindOfChangeOnce() {
    NodeChanges changes = of("d;X;B;a", "a;b;c;d");
    changes.check(false);
    assertThat(changes.match().places()).containsExactly(3, 2, -1, 0);
    List<String> lines = new ArrayList<>();
    changes.warn("missing", lines::add);
    changes.warnOfUnseen(new int[] {2, 3}, lines::add);
    assertThat(lines)
        .satisfiesExactly(
            line -> assertThat(line).contains("letter case").endsWith(": 'B'."),
            line -> assertThat(line).contains("absent").endsWith(": 'c'."),
            line -> assertThat(line).contains("new").endsWith(": 'X'."),
            line -> assertThat(line).contains("no value").endsWith(": 'd'."));
  }

  @Test
  void anExactIdComesBeforeOneOfAnotherCase() {
    assertThat(of("AB;ab", "ab").match().places()).containsExactly(1);
    assertThat(of("AB", "ab;AB").match().places()).containsExactly(-1, 0);
    assertThat(of("STRASSE", "straße").match().places()).containsExactly(0);
  }

  @ParameterizedTest
  @CsvSource({
    "a;b;c;Xy, a;b;c;xy;XY",
    "a;b;Xy;xY, a;b;xy",
    "a;b;7, a;b;007",
    "a;b;s7, a;b;S07",
    "a;b;12.0, a;b;12",
    "a;b;Main.St, a;b;Main St"
  })
  void refusesAnIdThatMayBeAnAbsentOneMisspelt(String found, String model) {
    assertThatThrownBy(() -> of(found, model).check(false))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("looks like");
  }

  @ParameterizedTest
  @CsvSource({"1.05, 1.5", "-1.5, 1.5", "s10, s1", "1_12, 11_2", "100, 10"})
  void otherNumbersAreOtherNodes(String found, String model) {
    NodeChanges changes = of("a;b;" + found, "a;b;" + model);
    changes.check(false);
    assertThat(changes.added()).containsExactly(found);
  }

  @Test
  void mostIdsMustMatch() {
    assertThatThrownBy(() -> of("a;b", "a;b;c;d;e").check(false))
        .hasMessageContainingAll(
            "Only in the model: 'c', 'd', 'e'", "More than half", "empty cells");
    of("a;b", "a;b;c;d;e").check(true);
    assertThatThrownBy(() -> of("a;x;y", "a;b;c;d;e").check(true)).hasMessageContaining("half");
  }
}
