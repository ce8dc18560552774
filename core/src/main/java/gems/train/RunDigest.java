package gems.train;

import gems.data.NamedArrays;
import gems.graph.Graph;
import gems.model.Model;
import gems.settings.Settings;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** A digest of all that decides a run's result, by which it knows its own checkpoints. */
final class RunDigest {
  private RunDigest() {}

  static String of(SignalSummary survey, Training.Inputs inputs, Settings settings) {
    Model initial = inputs.initial();
    List<Object> parts =
        new ArrayList<>(
            List.of(
                survey.count(),
                survey.digest(),
                settings.values(),
                inputs.nodes().ids(),
                Arrays.hashCode(inputs.nodes().coordinates())));
    for (Graph graph : Arrays.asList(inputs.given(), inputs.manifold())) {
      parts.add(graph == null ? "none" : hash(graph.toArrays()));
    }
    parts.add(initial == null ? "none" : hash(initial.atoms().toArrays()));
    try {
      return HexFormat.of()
          .formatHex(
              MessageDigest.getInstance("SHA-256")
                  .digest(parts.toString().getBytes(StandardCharsets.UTF_8)));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static int hash(NamedArrays arrays) {
    return Arrays.deepHashCode(arrays.asMap().values().toArray());
  }
}
