package gems.basis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalBasisTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 5, 23, 131})
  void eachRegionHasAnOrthonormalBasisThatIsZeroOutsideIt(int size) {
    LocalBasis basis = LocalFixture.of(size, 1).basis();
    SparseColumns functions = basis.functions();
    for (int region = 0; region < basis.regions().count(); region++) {
      int[] own = basis.bases().functionsOf(region);
      int[] nodes = basis.bases().nodesOf(region);
      assertThat(own).hasSameSizeAs(nodes);
      for (int first : own) {
        assertThat(nodes).contains(functions.column(first).indices());
        for (int second : own) {
          assertThat(functions.column(first).dot(functions.column(second)))
              .isCloseTo(first == second ? 1 : 0, within(1e-5));
        }
      }
    }
  }

  @Test
  void eachRegionIsCutIntoItsChildren() {
    LocalBasis basis = LocalFixture.of(211, 7).basis();
    Regions regions = basis.regions();
    assertThat(regions.levels()).isEqualTo(4);
    for (int region = 0; region < regions.first(regions.levels() - 1); region++) {
      assertThat(
              Arrays.stream(regions.children(region))
                  .flatMap(child -> Arrays.stream(basis.bases().nodesOf(child)))
                  .sorted()
                  .toArray())
          .isEqualTo(basis.bases().nodesOf(region));
    }
  }

  @Test
  void transformsAreProductsWithTheFunctions() {
    LocalFixture fixture = LocalFixture.of(131, 7);
    LocalBasis basis = fixture.basis();
    SparseColumns signals = SparseColumns.dense(131, fixture.unseen());
    float[] coefficients = basis.analyse(fixture.unseen());
    assertThat(coefficients)
        .containsExactly(basis.functions().transposed().times(signals), within(1e-4f));
    assertThat(basis.synthesise(coefficients))
        .containsExactly(
            basis.functions().times(SparseColumns.dense(basis.functionCount(), coefficients)),
            within(1e-3f));
  }

  @Test
  void atomsHaveUnitLengthAndAreExactlyZeroOutsideTheirHomes() {
    LocalFixture fixture = LocalFixture.of(131, 7);
    LocalBasis basis = fixture.basis();
    SparseColumns atoms = fixture.model().atoms();
    assertThat(atoms.columns()).isEqualTo(262);
    double[][] expected = fixture.dictionary();
    float[] combined = basis.combine(atoms, SparseColumns.identity(262));
    SparseColumns atNodes = basis.atNodes(atoms);
    for (int atom = 0; atom < 262; atom++) {
      int[] home = basis.bases().nodesOf(basis.homes()[atom]);
      int from = atom * 131;
      assertThat(home)
          .contains(IntStream.range(0, 131).filter(node -> combined[from + node] != 0).toArray());
      assertThat(SparseVector.dense(expected[atom]).norm()).isCloseTo(1, within(1e-5));
      for (int node = 0; node < 131; node++) {
        assertThat((double) combined[from + node]).isCloseTo(expected[atom][node], within(1e-5));
        assertThat((double) atNodes.at(node, atom)).isCloseTo(expected[atom][node], within(1e-5));
      }
    }
  }
}
