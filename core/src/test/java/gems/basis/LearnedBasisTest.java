package gems.basis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.data.Block;
import gems.data.Dataset;
import gems.linalg.Dense;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

class LearnedBasisTest {
  /** A tree of any shape, from balanced to a chain. */
  private static Tree randomTree(int size, Random random) {
    List<Integer> order = new ArrayList<>(IntStream.range(0, size).boxed().toList());
    Collections.shuffle(order, random);
    IntStream.Builder middles = IntStream.builder();
    split(0, size, random.nextBoolean(), random, middles);
    return Tree.of(order.stream().mapToInt(node -> node).toArray(), middles.build().toArray());
  }

  private static void split(
      int begin, int end, boolean chain, Random random, IntStream.Builder middles) {
    if (end - begin > 1) {
      int middle = begin + 1 + (chain ? 0 : random.nextInt(end - begin - 1));
      middles.add(middle);
      split(begin, middle, chain, random, middles);
      split(middle, end, chain, random, middles);
    }
  }

  private static float[] noise(int length, Random random) {
    float[] values = new float[length];
    for (int i = 0; i < length; i++) {
      values[i] = (float) random.nextGaussian();
    }
    return values;
  }

  private static double tailEnergy(Basis basis, float[] signals, int terms) {
    float[] all = basis.analyse(signals);
    int size = basis.size();
    return IntStream.range(0, all.length / size)
        .mapToDouble(
            signal ->
                IntStream.range(0, size)
                    .mapToDouble(i -> Math.pow(all[signal * size + i], 2))
                    .sorted()
                    .limit(size - terms)
                    .sum())
        .sum();
  }

  @Property(tries = 40, seed = "1")
  void isOrthonormalOnAnyTreeAndAnySignals(
      @ForAll @IntRange(min = 1, max = 37) int size,
      @ForAll @IntRange(min = 1, max = 9) int rank,
      @ForAll @IntRange(min = 1, max = 30) int count,
      @ForAll long seed) {
    Random random = new Random(seed);
    float[] signals = seed % 4 == 0 ? new float[size * count] : noise(size * count, random);
    Basis learned =
        BasisLearner.learn(
            randomTree(size, random),
            Dataset.of(Block.of(size, signals)),
            rank,
            Math.min(size, 3),
            0);
    Basis basis = Basis.fromArrays(learned.toArrays());
    SparseColumns functions = basis.functions();
    float[] probe = noise(size * 300, random);
    float[] coefficients = basis.analyse(probe);
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        assertThat(functions.column(i).dot(functions.column(j)))
            .isCloseTo(i == j ? 1 : 0, within(1e-5));
      }
      assertThat((double) coefficients[i])
          .isCloseTo(
              functions.column(i).dot(SparseVector.largestOf(probe, 0, size, size)), within(1e-4));
    }
    assertThat(basis.synthesise(coefficients)).containsExactly(probe, within(1e-4f));
    assertThat(basis.storedNumbers()).isLessThanOrEqualTo((rank + 3L) * (rank + 3) * size);
  }

  @Test
  void withRankOneAndConstantSignalsItIsGraphHaar() {
    Tree tree = randomTree(19, new Random(3));
    float[] ones = new float[19];
    Arrays.fill(ones, 1);
    SparseColumns learned =
        BasisLearner.learn(tree, Dataset.of(Block.of(19, ones)), 1, 1, 0).functions();
    SparseColumns haar = new HaarBasis(tree).functions();
    for (int i = 0; i < 19; i++) {
      SparseVector function = learned.column(i);
      assertThat(
              IntStream.range(0, 19)
                  .mapToDouble(j -> Math.abs(function.dot(haar.column(j))))
                  .max()
                  .orElseThrow())
          .isCloseTo(1, within(1e-5));
    }
  }

  @Test
  void withFullRankItLeavesNoMoreThanPrincipalComponents() {
    Random random = new Random(4);
    int size = 12;
    double[][] rows = new double[200][size];
    float[] signals = new float[200 * size];
    for (int i = 0; i < signals.length; i++) {
      signals[i] = (float) (random.nextGaussian() + (i % size == 0 ? 0 : 0.9 * signals[i - 1]));
      rows[i / size][i % size] = signals[i];
    }
    double[] singular =
        new SingularValueDecomposition(new Array2DRowRealMatrix(rows)).getSingularValues();
    Basis basis =
        BasisLearner.learn(
            randomTree(size, random), Dataset.of(Block.of(size, signals)), size, 3, 0);
    assertThat(tailEnergy(basis, signals, 3))
        .isLessThan(Arrays.stream(singular).skip(3).map(value -> value * value).sum());
  }

  @Test
  void anyNumberOfTasksGivesTheRotationsOfOne() {
    Random random = new Random(7);
    int size = 53;
    Tree tree = randomTree(size, random);
    Dataset signals = Dataset.of(Block.of(size, noise(size * 90, random)));
    float[] whole = BasisLearner.learn(tree, signals, 3, size, 0, 70, 0, 1).rotations();
    for (int runs : new int[] {2, 7, 32}) {
      assertThat(BasisLearner.learn(tree, signals, 3, size, 0, 70, 0, runs).rotations())
          .isEqualTo(whole);
    }
  }

  @Test
  void refinementFindsSparsityThatTheCovarianceHides() {
    Random random = new Random(5);
    int size = 8;
    Tree tree = randomTree(size, random);
    Basis hidden =
        BasisLearner.learn(
            tree, Dataset.of(Block.of(size, noise(size * 50, random))), size, size, 0);
    float[] spikes = new float[size * 800];
    for (int signal = 0; signal < 800; signal++) {
      spikes[signal * size + signal % size] = (float) random.nextGaussian();
    }
    float[] mixed = hidden.synthesise(spikes);
    float[] added = noise(mixed.length, random);
    Dense.axpy(0.1f, added, 0, mixed, 0, mixed.length);
    Dataset signals = Dataset.of(Block.of(size, mixed));
    // Keeping every term leaves nothing to refine, which gives the principal axes.
    double principal = tailEnergy(BasisLearner.learn(tree, signals, size, size, 0), mixed, 1);
    double refined = tailEnergy(BasisLearner.learn(tree, signals, size, 1, 0), mixed, 1);
    assertThat(refined).isLessThan(0.9 * principal).isLessThan(1.05 * tailEnergy(hidden, mixed, 1));
  }
}
