package gems.store;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import gems.data.NamedArrays;
import gems.model.Model;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A local model that another program wrote wrongly is refused, and never gives wrong codes. */
class DamagedHomesTest {
  private static final Model MODEL =
      SavedModels.load(
          LocalFolder.at(
              Path.of(
                  System.getProperty("gems.root"),
                  "spark-job/src/test/resources/models/format-2/local")));

  @Test
  void refusesLimitsThatDoNotFall() {
    assertRefused("basis.limits", limits -> new int[0], "limits");
    assertRefused("basis.limits", limits -> with(limits, 0, limits[0] - 1), "limits");
    assertRefused("basis.limits", limits -> with(limits, 1, limits[0] + 1), "limits");
    assertRefused("basis.limits", limits -> with(limits, limits.length - 1, 0), "limits");
    assertRefused(
        "basis.limits", limits -> IntStream.range(0, 200).map(i -> limits[0]).toArray(), "limits");
  }

  @Test
  void refusesHomesThatAreNotTheAtomsOwn() {
    assertRefused("basis.limits", limits -> Arrays.copyOf(limits, 1), "homes");
    assertRefused("basis.firstAtoms", firsts -> new int[0], "homes");
    assertRefused("basis.firstAtoms", firsts -> with(firsts, 1, Integer.MIN_VALUE), "homes");
    assertRefused("basis.firstAtoms", firsts -> with(firsts, firsts.length - 1, 999), "homes");
    assertRefused("basis.firstAtoms", firsts -> with(firsts, 1, 0), "homes");
  }

  private static int[] with(int[] values, int place, int value) {
    int[] changed = values.clone();
    changed[place] = value;
    return changed;
  }

  private static void assertRefused(String name, UnaryOperator<int[]> damage, String reason) {
    ObjectNode json = new ObjectMapper().createObjectNode();
    ModelLayout.describe(MODEL, json);
    NamedArrays arrays = ModelLayout.arrays(MODEL);
    NamedArrays damaged = arrays.with(name, damage.apply(arrays.ints(name)));
    assertThatThrownBy(() -> ModelLayout.model(json, damaged))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
  }
}
