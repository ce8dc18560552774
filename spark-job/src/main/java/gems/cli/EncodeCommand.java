package gems.cli;

import gems.io.input.SignalSource;
import gems.io.output.Column;
import gems.io.output.TableWriter;
import gems.linalg.SparseColumns;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

@picocli.CommandLine.Command(
    name = "encode",
    description = "Write each signal's sparse code, as signal,atom,value.",
    footer =
        "%nAtoms count from 0. A signal is about the model's mean plus the sum of value times atom.%n%nExample:%n  gems encode --model model --signals signals.csv --output codes.csv --max-error 0.5")
final class EncodeCommand extends ApproximatingCommand {
  @Override
  void write(Request request, SignalSource source, TableWriter target) throws IOException {
    target.write(
        List.of(Column.text("signal"), Column.integer("atom"), Column.number("value")),
        source.blocks().flatMap(block -> rows(block.labels(), request.encode(block.signals()))));
  }

  private static Iterator<Object[]> rows(List<String> labels, SparseColumns codes) {
    return IntStream.range(0, codes.columns())
        .boxed()
        .flatMap(
            signal ->
                IntStream.range(codes.starts()[signal], codes.starts()[signal + 1])
                    .mapToObj(
                        e ->
                            new Object[] {
                              labels.get(signal), codes.indices()[e], codes.values()[e]
                            }))
        .iterator();
  }
}
