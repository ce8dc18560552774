package gems.io.input;

import gems.graph.NodeMatch;
import gems.quality.Precedent;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Brings blocks from the nodes of their files to those of a model.
 *
 * @param absent the value at a node that the files lack
 * @param earlier what the model's training signals were like
 */
record NodeAlignment(NodeMatch match, double absent, Precedent earlier) implements Serializable {
  /** Leaves the nodes as they are. */
  static NodeAlignment none(int size) {
    return new NodeAlignment(
        new NodeMatch(IntStream.range(0, size).toArray(), size), Double.NaN, Precedent.NONE);
  }

  LabelledSignals apply(LabelledSignals block) {
    return new LabelledSignals(
        block.labels(),
        match.rearrange(block.signals(), absent),
        match.rest().rearrange(block.signals()).values());
  }
}
