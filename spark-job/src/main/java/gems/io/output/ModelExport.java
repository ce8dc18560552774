package gems.io.output;

import gems.basis.LocalBasis;
import gems.basis.Regions;
import gems.data.Log;
import gems.graph.Graph;
import gems.io.fs.Location;
import gems.linalg.SparseColumns;
import gems.linalg.SparseSum;
import gems.linalg.SparseVector;
import gems.model.Model;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the parts of a model for other tools, a row at a time, so that D is never held whole. */
public final class ModelExport {
  /** What can be exported. With x a code, a signal is about mean + D·x, and D = Φ·A. */
  public enum Part {
    DICTIONARY,
    BASIS,
    SPARSE_ATOMS,
    MEAN,
    GRAPH,
    HOMES,
    REGIONS
  }

  private ModelExport() {}

  /** Checks every target, and then writes each. */
  public static void write(Model model, Map<Part, Location> targets, Log log) throws IOException {
    Map<Part, ExportedMatrix> matrices = new HashMap<>();
    for (Part part : targets.keySet()) {
      Location target = Objects.requireNonNull(targets.get(part));
      if (targets.values().stream().filter(other -> other.path().equals(target.path())).count()
          > 1) {
        throw target.refuse("is named for two parts.");
      }
      TableWriter.check(target, List.of(".csv", ".csv.gz", ".parquet", ".npy", ".mtx"));
      if (part == Part.HOMES || part == Part.REGIONS) {
        TableWriter.check(target, List.of(".csv", ".csv.gz", ".parquet"));
        if (!(model.basis() instanceof LocalBasis)) {
          throw target.refuse(
              "cannot be written: this model's atoms are global, and have no homes.");
        }
      } else if (part != Part.GRAPH || target.endsWith(".npy") || target.endsWith(".mtx")) {
        ExportedMatrix matrix = matrix(model, part);
        matrix.checkFits(target);
        matrices.put(part, matrix);
      }
    }
    for (Map.Entry<Part, Location> target : targets.entrySet()) {
      ExportedMatrix matrix = matrices.get(target.getKey());
      if (target.getKey() == Part.HOMES) {
        writeHomes((LocalBasis) model.basis(), target.getValue());
        log.say("Wrote %s: %d atoms.", target.getValue(), model.atoms().columns());
      } else if (target.getKey() == Part.REGIONS) {
        LocalBasis basis = (LocalBasis) model.basis();
        writeRegions(basis, model.nodes().ids(), target.getValue());
        log.say("Wrote %s: %d regions.", target.getValue(), basis.regions().count());
      } else if (matrix == null) {
        writeEdges(model.graph(), model.nodes().ids(), target.getValue());
        log.say("Wrote %s: %d edges.", target.getValue(), model.graph().edges());
      } else {
        matrix.write(target.getValue());
        log.say("Wrote %s: %d x %d.", target.getValue(), matrix.rows(), matrix.columns().size());
      }
    }
  }

  private static ExportedMatrix matrix(Model model, Part part) {
    List<String> ids = model.nodes().ids();
    int size = ids.size();
    List<String> atoms = names("atom", model.atoms().columns());
    return switch (part) {
      case DICTIONARY -> {
        SparseColumns byNode = model.basis().functions().transposed();
        SparseColumns byFunction = model.atoms().transposed();
        SparseSum sum = new SparseSum(atoms.size());
        yield new ExportedMatrix(
            size, ids, atoms, true, node -> product(byNode.column(node), byFunction, sum));
      }
      case BASIS ->
          new ExportedMatrix(
              size,
              ids,
              names("function", model.atoms().rows()),
              true,
              model.basis().functions().transposed()::column);
      case SPARSE_ATOMS ->
          new ExportedMatrix(
              model.atoms().rows(), List.of(), atoms, true, model.atoms().transposed()::column);
      case MEAN ->
          new ExportedMatrix(
              size,
              ids,
              List.of("mean"),
              false,
              node -> SparseVector.dense(new double[] {model.scaling().mean()[node]}));
      case GRAPH -> new ExportedMatrix(size, ids, ids, false, model.graph()::edgesOf);
      case HOMES, REGIONS -> throw new IllegalArgumentException(part + " is no matrix.");
    };
  }

  private static List<String> names(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  /** A row of D: a row of Φ times A, which is given as its rows. */
  private static SparseVector product(SparseVector weights, SparseColumns rows, SparseSum sum) {
    for (int i = 0; i < weights.entries(); i++) {
      sum.add(rows, weights.indices()[i], weights.values()[i]);
    }
    return sum.drain();
  }

  private static void writeHomes(LocalBasis basis, Location target) throws IOException {
    Regions regions = basis.regions();
    int[] homes = basis.homes();
    TableWriter.at(target)
        .write(
            Stream.of("atom", "region", "level", "nodes").map(Column::integer).toList(),
            IntStream.range(0, homes.length)
                .mapToObj(
                    atom ->
                        new Object[] {
                          atom, homes[atom], regions.level(homes[atom]), regions.size(homes[atom])
                        })
                .iterator());
  }

  private static void writeRegions(LocalBasis basis, List<String> ids, Location target)
      throws IOException {
    TableWriter.at(target)
        .write(
            List.of(Column.integer("region"), Column.text("id")),
            IntStream.range(0, basis.regions().count())
                .boxed()
                .flatMap(
                    region ->
                        Arrays.stream(basis.bases().nodesOf(region))
                            .mapToObj(node -> new Object[] {region, ids.get(node)}))
                .iterator());
  }

  /** Writes a graph as a table of edges between the nodes with these ids. */
  public static void writeEdges(Graph graph, List<String> ids, Location target) throws IOException {
    Stream<Object[]> edges =
        IntStream.range(0, graph.size())
            .boxed()
            .flatMap(
                node ->
                    IntStream.range(graph.starts()[node], graph.starts()[node + 1])
                        .filter(e -> graph.neighbours()[e] > node)
                        .mapToObj(
                            e ->
                                new Object[] {
                                  ids.get(node), ids.get(graph.neighbours()[e]), graph.weights()[e]
                                }));
    TableWriter.at(target)
        .write(
            List.of(Column.text("source"), Column.text("target"), Column.number("weight")),
            edges.iterator());
  }
}
