package gems.coding.local;

/**
 * An atom's inner products with the atoms that meet it, laid out as its {@link Home} says.
 *
 * @param top the coarsest level that it holds. Atoms above that have the products in their rows.
 */
record GramRow(int atom, Home home, int top, float[] products) {
  /** The product with an atom that meets it, on a level that it holds. */
  float product(int level, int other) {
    return products[home.shift(level) + other];
  }
}
