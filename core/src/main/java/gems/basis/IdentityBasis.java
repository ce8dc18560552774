package gems.basis;

import gems.data.NamedArrays;
import gems.linalg.SparseColumns;

/** The nodes themselves, for methods whose atoms are not built from wavelets. */
public record IdentityBasis(int size) implements Basis {
  @Override
  public float[] analyse(float[] signals) {
    return signals.clone();
  }

  @Override
  public float[] synthesise(float[] coefficients) {
    return coefficients.clone();
  }

  @Override
  public SparseColumns functions() {
    return SparseColumns.identity(size);
  }

  @Override
  public long storedNumbers() {
    return 0;
  }

  @Override
  public NamedArrays toArrays() {
    return NamedArrays.EMPTY.with("size", new int[] {size});
  }
}
