package gems.learn.local;

import static gems.basis.LocalFixture.dot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.basis.LocalBasis;
import gems.basis.LocalFixture;
import gems.basis.Regions;
import gems.coding.Coder;
import gems.data.Block;
import gems.data.Dataset;
import gems.data.LocalPartitions;
import gems.data.Scope;
import gems.data.Shared;
import gems.learn.CodingStep;
import gems.learn.DictionaryUpdate.Outcome;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import gems.settings.LearningSettings;
import gems.settings.Settings;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LocalUpdateTest {
  private static final int SIZE = 67;
  private static final int SPARSITY = 9;
  private static final int TERMS = 12;
  private static final LocalFixture FIXTURE = LocalFixture.of(SIZE, SPARSITY);
  private static final LocalBasis BASIS = FIXTURE.basis();

  private static Dataset cut(int partitions) {
    Block all = Block.of(SIZE, FIXTURE.seen());
    return new Dataset(
        LocalPartitions.of(
            IntStream.range(0, partitions)
                .mapToObj(part -> all.filter(id -> id * partitions / all.count() == part))
                .toList()),
        SIZE,
        all.count());
  }

  private static LocalUpdate update(Dataset data, Settings settings, Scope scope) {
    return new LocalUpdate(BASIS, data, settings, target -> target.largest(TERMS), scope);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 120})
  void theDistributedUpdateIsThePlainSerialOne(int partitions) {
    Dataset data = cut(partitions);
    Coder coder = FIXTURE.model().newCoder();
    try (Scope scope = new Scope()) {
      // With this P, statistics are summed on all functions.
      Settings settings = FIXTURE.model().settings().with(LearningSettings.ATOM_SPARSITY, SIZE);
      Shared<Coder> shared = scope.share(data.blocks(), coder);
      Outcome outcome =
          update(data, settings, scope)
              .update(
                  data.blocks(),
                  CodingStep.independent(SPARSITY).code(data.blocks(), shared, scope),
                  shared,
                  scope);
      SparseColumns codes = coder.code(FIXTURE.seen(), SPARSITY);
      double[][] expected = serial(codes);
      SparseColumns atNodes = BASIS.atNodes(outcome.atoms());
      for (int atom = 0; atom < expected.length; atom++) {
        assertThat(atNodes.column(atom).toDense(SIZE))
            .containsExactly(expected[atom], within(1e-4));
      }
      double before = Arrays.stream(coder.squaredErrors(FIXTURE.seen(), codes)).sum();
      assertThat(outcome.squaredError()).isCloseTo(before, within(1e-4 * before));
      Coder after = FIXTURE.model().withAtoms(outcome.atoms()).newCoder();
      assertThat(
              Arrays.stream(
                      after.squaredErrors(FIXTURE.seen(), after.code(FIXTURE.seen(), SPARSITY)))
                  .sum())
          .isLessThan(0.95 * before);
    }
  }

  /** The update at the nodes and in doubles, with each region's residuals kept up to date. */
  private static double[][] serial(SparseColumns codes) {
    double[][] old = FIXTURE.dictionary();
    double[][] atoms = FIXTURE.dictionary();
    SparseColumns uses = codes.transposed();
    Regions regions = BASIS.regions();
    double[] leverages = new double[regions.count()];
    for (int region = 0; region < regions.count(); region++) {
      int[] own = IntStream.range(BASIS.firstAtom(region), BASIS.firstAtom(region + 1)).toArray();
      double pull =
          1.5
              * Arrays.stream(own).mapToDouble(atom -> Math.pow(uses.column(atom).norm(), 2)).sum()
              / Arrays.stream(own).map(uses::entries).sum();
      double above = region == 0 ? 0 : leverages[regions.parent(region)];
      leverages[region] = above;
      double[][] left = new double[codes.columns()][];
      Arrays.setAll(
          left,
          signal ->
              Arrays.stream(
                      LocalFixture.residual(old, FIXTURE.seen(), signal, codes.column(signal)))
                  .map(value -> value / (1 + above))
                  .toArray());
      for (int atom : Arrays.stream(own).filter(each -> uses.entries(each) > 0).toArray()) {
        SparseVector x = uses.column(atom);
        leverages[region] += x.dot(x) / (x.dot(x) + pull) / codes.columns();
        double[] target = old[atom].clone();
        for (int e = 0; e < x.entries(); e++) {
          SparseVector.dense(left[x.indices()[e]]).addTo(target, x.values()[e] / (x.dot(x) + pull));
        }
        double[] moved = nearestInHome(target, region);
        for (int e = 0; e < x.entries(); e++) {
          SparseVector.dense(moved).addTo(left[x.indices()[e]], -x.values()[e]);
          SparseVector.dense(old[atom]).addTo(left[x.indices()[e]], x.values()[e]);
        }
        atoms[atom] = SparseVector.dense(moved).normalised().values();
      }
    }
    return atoms;
  }

  private static double[] nearestInHome(double[] target, int region) {
    SparseColumns functions = BASIS.functions();
    double[] nearest = new double[SIZE];
    Arrays.stream(BASIS.bases().functionsOf(region))
        .mapToObj(function -> functions.column(function).toDense(SIZE))
        .sorted((a, b) -> Double.compare(Math.abs(dot(b, target)), Math.abs(dot(a, target))))
        .limit(TERMS)
        .forEach(function -> SparseVector.dense(function).addTo(nearest, dot(function, target)));
    return nearest;
  }

  @Test
  void theFirstAtomsComeFromAllPartitions() {
    try (Scope scope = new Scope()) {
      SparseColumns spread = update(cut(12), FIXTURE.model().settings(), scope).initial(cut(12));
      for (int atom = 0; atom < spread.columns(); atom++) {
        assertThat(spread.column(atom).dot(FIXTURE.model().atoms().column(atom)))
            .isCloseTo(1, within(1e-3));
      }
    }
  }

  @Test
  void theRootsFirstAtomHoldsNearlyAsMuchEnergyAsAnyAtomOfItsSize() {
    double[][] dictionary = FIXTURE.dictionary();
    double[] energies = new double[dictionary.length];
    for (int signal = 0; signal < 96; signal++) {
      double[] values =
          LocalFixture.residual(dictionary, FIXTURE.seen(), signal, SparseVector.ZERO);
      for (int atom = 0; atom < energies.length; atom++) {
        energies[atom] += Math.pow(dot(dictionary[atom], values), 2);
      }
    }
    assertThat(energies[0]).isGreaterThan(0.99 * Arrays.stream(energies).max().orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "40,7,1000", "134,7,1", "134,30,100000", "5000,2,3"})
  void everyAtomGetsAHomeAndTheFinestAreCompleteWhereKAllows(int atoms, int sparsity, int signals) {
    Regions regions = BASIS.regions();
    int[] counts = AtomCounts.of(regions, atoms, sparsity, signals);
    assertThat(Arrays.stream(counts).sum()).isEqualTo(atoms);
    for (int region = 0; region < counts.length; region++) {
      boolean complete = atoms >= 2 * SIZE && regions.level(region) == regions.levels() - 1;
      assertThat(counts[region]).isGreaterThanOrEqualTo(complete ? regions.size(region) : 0);
    }
  }
}
