package gems.learn.update;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import gems.coding.Residuals;
import gems.data.Block;
import gems.linalg.SparseColumns;
import gems.linalg.SparseVector;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class AtomStatisticsTest {
  private static final int NODES = 67;
  private static final int ATOMS = 71;
  private static final int SIGNALS = 40;
  private static final AtomStatistics.Limits LIMITS = new AtomStatistics.Limits(5, ATOMS, 3);

  private final Random random = new Random(1);
  private final SparseColumns atoms = sparse(NODES, ATOMS, 5);
  private final SparseColumns codes = sparse(ATOMS, SIGNALS, 3);
  private final float[] signals = sparse(NODES, SIGNALS, NODES).values();

  private SparseColumns sparse(int rows, int columns, int entries) {
    return SparseColumns.of(
        rows,
        Stream.generate(
                () -> SparseVector.dense(random.doubles(rows, -1, 1).toArray()).largest(entries))
            .limit(columns)
            .toList());
  }

  private Residuals part(int from, int to) {
    Block block = Block.of(NODES, signals).filter(id -> id >= from && id < to);
    return new Residuals(
        block,
        atoms,
        SparseColumns.of(ATOMS, IntStream.range(from, to).mapToObj(codes::column).toList()));
  }

  /** A column of H by its definition. */
  private SparseVector column(int atom) {
    float[] fits = atoms.times(codes);
    double[] sums = new double[NODES];
    for (int cell = 0; cell < signals.length; cell++) {
      sums[cell % NODES] += (signals[cell] - fits[cell]) * codes.at(atom, cell / NODES);
    }
    return SparseVector.dense(sums);
  }

  /** With a seat for every row, the nominations of any parts add up to H itself. */
  @Test
  void nominationFindsEachColumnsLargestEntriesBesideTheSupport() {
    CandidateSearch first = CandidateSearch.of(part(0, 13), NODES);
    CandidateSearch second = CandidateSearch.of(part(13, SIGNALS), NODES);
    CandidateSearch byRuns =
        IntStream.range(0, 3)
            .mapToObj(run -> first.slice(run, 3).merge(second.slice(run, 3)))
            .reduce(CandidateSearch::merge)
            .orElseThrow();
    for (CandidateSearch all : List.of(byRuns, first.merge(second))) {
      CandidateRows candidates = all.candidates(atoms, 4);
      for (int atom = 0; atom < ATOMS; atom++) {
        assertThat(candidates.of(atom))
            .isEqualTo(
                column(atom).norm() == 0
                    ? new int[0]
                    : column(atom).largest(4).plus(1, atoms.column(atom)).indices());
      }
    }
  }

  @Test
  void eachSeatGoesToTheLargestOfItsRows() {
    CandidateSearch nomination = CandidateSearch.of(part(0, SIGNALS), 1);
    int seats = nomination.seats();
    assertThat(seats).isLessThan(NODES / 2);
    CandidateRows candidates = nomination.candidates(atoms.only(0, 0), seats);
    for (int atom : codes.indices()) {
      double[] sums = column(atom).values();
      int[] expected =
          IntStream.range(0, NODES)
              .filter(
                  row ->
                      IntStream.iterate(row % seats, rival -> rival < NODES, rival -> rival + seats)
                          .allMatch(rival -> Math.abs(sums[rival]) <= Math.abs(sums[row])))
              .toArray();
      assertThat(candidates.of(atom)).isEqualTo(expected);
    }
  }

  @Test
  void partsMergedWholeOrByRunsOfAtomsGiveTheDefinition() {
    SparseColumns users = codes.transposed();
    SparseColumns some = sparse(NODES, ATOMS, 11);
    for (CandidateRows candidates :
        Arrays.asList(null, new CandidateRows(some.starts(), some.indices()))) {
      AtomStatistics first = AtomStatistics.of(part(0, 13), candidates, LIMITS);
      AtomStatistics second = AtomStatistics.of(part(13, SIGNALS), candidates, LIMITS);
      AtomStatistics byRuns =
          IntStream.range(0, 3)
              .mapToObj(run -> first.slice(run, 3).merge(second.slice(run, 3), LIMITS))
              .reduce((left, right) -> left.merge(right, LIMITS))
              .orElseThrow();
      for (AtomStatistics total : List.of(byRuns, first.merge(second, LIMITS))) {
        assertThat(total.signals()).isEqualTo(SIGNALS);
        for (int atom = 0; atom < ATOMS; atom++) {
          double[] sums = column(atom).values();
          int[] rows =
              users.entries(atom) == 0
                  ? new int[0]
                  : (candidates == null ? column(atom) : some.column(atom)).indices();
          double[] expected = Arrays.stream(rows).mapToDouble(row -> sums[row]).toArray();
          assertThat(total.correlations().column(atom, rows).values())
              .containsExactly(expected, within(1e-5));
          double[] products =
              IntStream.range(0, ATOMS)
                  .mapToObj(users::column)
                  .mapToDouble(users.column(atom)::dot)
                  .toArray();
          double[] couplings = new double[ATOMS];
          total.couplings().column(atom).addTo(couplings, 1);
          assertThat(couplings).containsExactly(products, within(1e-5));
        }
      }
    }
  }
}
