package gems.cli;

import gems.data.BadInputException;
import gems.io.fs.Location;
import gems.io.output.ModelExport;
import gems.io.output.ModelExport.Part;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@picocli.CommandLine.Command(
    name = "export",
    description = "Write a model's dictionary, basis or graph for other tools.",
    footer =
        "%nEach path ends in .csv, .csv.gz, .parquet, .npy or .mtx (homes and regions: not .npy or .mtx).%n%nExample:%n  gems export --model model --dictionary atoms.csv --graph graph.mtx")
final class ExportCommand extends Command {
  @Mixin ModelInput stored = new ModelInput();

  @Option(
      names = "--dictionary",
      paramLabel = "PATH",
      order = 2,
      description = "The atoms: a row a node, a column an atom.")
  @Nullable String dictionary;

  @Option(
      names = "--basis",
      paramLabel = "PATH",
      order = 3,
      description = "The functions that atoms are built from: a row a node, a column a function.")
  @Nullable String basis;

  @Option(
      names = "--sparse-atoms",
      paramLabel = "PATH",
      order = 4,
      description = "The atoms in those functions: a row a function, a column an atom.")
  @Nullable String sparseAtoms;

  @Option(
      names = "--mean",
      paramLabel = "PATH",
      order = 5,
      description = "What is subtracted at each node before coding.")
  @Nullable String mean;

  @Option(
      names = "--graph",
      paramLabel = "PATH",
      order = 6,
      description = "The edges; as .npy or .mtx, the adjacency matrix.")
  @Nullable String graph;

  @Option(
      names = "--homes",
      paramLabel = "PATH",
      order = 7,
      description = "Each local atom's home, as atom,region,level,nodes.")
  @Nullable String homes;

  @Option(
      names = "--regions",
      paramLabel = "PATH",
      order = 8,
      description = "The nodes of each of those regions, as region,id.")
  @Nullable String regions;

  @Override
  void execute() throws IOException {
    Map<Part, Location> targets = new EnumMap<>(Part.class);
    add(targets, Part.DICTIONARY, dictionary);
    add(targets, Part.BASIS, basis);
    add(targets, Part.SPARSE_ATOMS, sparseAtoms);
    add(targets, Part.MEAN, mean);
    add(targets, Part.GRAPH, graph);
    add(targets, Part.HOMES, homes);
    add(targets, Part.REGIONS, regions);
    if (targets.isEmpty()) {
      throw new BadInputException(
          "Nothing to export. Give --dictionary, --basis, --sparse-atoms, --mean, --graph, --homes or --regions.");
    }
    ModelExport.write(stored.load(this), targets, log());
  }

  private void add(Map<Part, Location> targets, Part part, @Nullable String path) {
    if (path != null) {
      targets.put(part, Location.of(path, hadoop()));
    }
  }
}
