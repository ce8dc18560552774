package gems.cli;

import gems.io.fs.Location;
import gems.io.input.CodeSource;
import gems.io.input.LabelledSignals;
import gems.io.output.TableWriter;
import gems.model.Model;
import gems.spark.SerialisedValue;
import gems.tasks.Approximator;
import java.io.IOException;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@picocli.CommandLine.Command(
    name = "decode",
    description = "Turn the codes that encode wrote back into signals.",
    footer = "%nExample:%n  gems decode --model model --codes codes.csv --output fitted.csv")
final class DecodeCommand extends Command {
  @Mixin ModelInput stored = new ModelInput();

  @Option(
      names = "--codes",
      required = true,
      paramLabel = "PATH",
      order = 10,
      description = "Rows of signal,atom,value: CSV or Parquet; a file, .gz, folder or glob.")
  String path = "";

  @Mixin Output output = new Output();
  @Mixin ReadingFlags reading = new ReadingFlags();

  @Override
  void execute() throws IOException {
    Model model = stored.load(this);
    Location file = Location.of(path, hadoop());
    CodeSource codes = CodeSource.open(file, reading.options(), model.atoms().columns(), log());
    TableWriter target = TableWriter.at(output.path, hadoop()).apartFrom(codes.tables());
    CodesOrigin origin = CodesOrigin.read(file, model, log());
    Broadcast<SerialisedValue<Approximator>> shared =
        spark().broadcast(new SerialisedValue<>(new Approximator(model)));
    JavaRDD<LabelledSignals> signals =
        codes
            .blocks(spark(), model.nodes().size(), origin.untouched())
            .map(
                block ->
                    new LabelledSignals(
                        block.labels(), shared.value().value().decode(block.codes())));
    target.writeSignals(origin.labelName(), model.nodes().ids(), signals);
    log().say("Wrote %s.", Location.of(output.path, hadoop()));
  }
}
