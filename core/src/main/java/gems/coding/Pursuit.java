package gems.coding;

import java.util.Locale;

/** How a pursuit picks its next atom. */
public enum Pursuit {
  /** Order-recursive: the atom that lowers the residual most. */
  ORMP,
  /** Plain: the atom most correlated with the residual. */
  OMP;

  /** The pursuit of this name, in any letter case. */
  public static Pursuit named(String name) {
    return valueOf(name.toUpperCase(Locale.ROOT));
  }
}
