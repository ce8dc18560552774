package gems.ml;

import gems.data.Log;
import gems.data.Signals;
import gems.graph.NodeChanges;
import gems.graph.NodeMatch;
import gems.model.Model;
import gems.model.NodeExtents;
import java.io.Serializable;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.Params;

/** Moves signals between the entries of a column's vectors and the nodes of a model. */
record ColumnNodes(String column, NodeMatch toModel, NodeMatch toColumn) implements Serializable {
  /** Matches them by id, refuses a column of another network, and warns of each difference. */
  static ColumnNodes of(Params stage, VectorColumn input, Model model, Log log) {
    NodeChanges changes =
        input.comparedTo(model.nodes().ids(), DeclaredParams.given(stage, DeclaredParams.NODE_IDS));
    changes.warn("missing", log);
    changes.warnOfUnseen(NodeExtents.of(model).unseen(), log);
    return new ColumnNodes(input.field().name(), changes.match(), changes.match().inverse());
  }

  /** The entries of a vector. */
  int size() {
    return toModel.present();
  }

  /** One vector, checked. It may share the vector's array. */
  Signals signal(Vector vector) {
    return new Signals(size(), VectorColumn.values(vector, size(), column));
  }

  /**
   * Estimates at the model's nodes, as the column's entries.
   *
   * @param passed what an entry that the model lacks becomes, from its given value
   */
  Signals entries(Signals estimates, Signals given, DoubleUnaryOperator passed) {
    Signals entries = toColumn.rearrange(estimates);
    for (int entry : toColumn.lacking().toArray()) {
      for (int cell = entry; cell < given.values().length; cell += size()) {
        entries.values()[cell] = passed.applyAsDouble(given.values()[cell]);
      }
    }
    return entries;
  }
}
