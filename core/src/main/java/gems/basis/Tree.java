package gems.basis;

import gems.data.NamedArrays;
import java.io.Serializable;

/**
 * A binary tree whose leaves are single nodes. Its N − 1 joints are numbered in pre-order, so the
 * root is 0 and a joint comes before its children.
 *
 * @param order the nodes, from the first leaf to the last
 * @param begin joint j covers {@code order[begin[j]]} up to, and without, {@code order[end[j]]}
 * @param middle where its second child begins
 */
public record Tree(int[] order, int[] begin, int[] middle, int[] end) implements Serializable {
  /** Builds the tree from its leaves and each joint's middle. */
  public static Tree of(int[] order, int[] middle) {
    Tree tree = new Tree(order, new int[middle.length], middle, new int[middle.length]);
    if (middle.length > 0) {
      tree.end[0] = order.length;
    }
    for (int joint = 0; joint < middle.length; joint++) {
      tree.cover(tree.firstChild(joint), tree.begin[joint], middle[joint]);
      tree.cover(tree.secondChild(joint), middle[joint], tree.end[joint]);
    }
    return tree;
  }

  private void cover(int joint, int from, int to) {
    if (joint >= 0) {
      begin[joint] = from;
      end[joint] = to;
    }
  }

  /** The number of nodes. */
  public int size() {
    return order.length;
  }

  /** The joint of the first child, or −1 if that child is the node {@code order[begin[joint]]}. */
  public int firstChild(int joint) {
    return middle[joint] - begin[joint] > 1 ? joint + 1 : -1;
  }

  /**
   * The joint of the second child, or −1 if that child is the node {@code order[middle[joint]]}.
   */
  public int secondChild(int joint) {
    return end[joint] - middle[joint] > 1 ? joint + middle[joint] - begin[joint] : -1;
  }

  /** The stored form. */
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY.with("order", order).with("middle", middle);
  }

  /** Reads the stored form. */
  public static Tree fromArrays(NamedArrays arrays) {
    return of(arrays.ints("order"), arrays.ints("middle"));
  }
}
