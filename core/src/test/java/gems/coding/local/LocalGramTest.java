package gems.coding.local;

import static gems.basis.LocalFixture.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.basis.LocalFixture;
import gems.linalg.Kernels;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalGramTest {
  private static final LocalFixture FIXTURE = LocalFixture.of(263, 9);

  @ParameterizedTest
  @ValueSource(longs = {0, 1 << 24})
  void rowsHoldTheProductsAtTheNodesHoweverLittleRoomThereIsToKeepThem(long room) {
    double[][] atoms = FIXTURE.dictionary();
    LocalGram gram = new LocalGram(FIXTURE.basis(), FIXTURE.model().atoms(), Kernels.best(), room);
    float[] panel = FIXTURE.basis().bases().newPanel();
    for (int top : new int[] {2, 0}) {
      for (int atom = atoms.length - 1; atom >= 0; atom -= 7) {
        GramRow row = gram.row(atom, top, panel);
        for (int level = top; level < gram.regions.levels(); level++) {
          for (int other = row.home().first(level); other < row.home().end(level); other++) {
            assertThat((double) row.product(level, other))
                .isCloseTo(dot(atoms[atom], atoms[other]), within(1e-5));
          }
        }
      }
    }
    GramRow finest = gram.row(atoms.length - 1, gram.regions.levels(), panel);
    assertThat(finest.top() == 0).isEqualTo(room > 0);
  }
}
