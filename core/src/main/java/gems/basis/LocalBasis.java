package gems.basis;

import static gems.linalg.Kernels.WIDTH;

import gems.data.NamedArrays;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The Φ of a dictionary of local atoms: the {@link RegionBases} side by side, and each atom's home.
 * Atoms are numbered in the order of their homes, and each uses only its home's basis. Φ as a whole
 * has more functions than nodes, so {@link #synthesise} does not undo {@link #analyse}.
 */
public final class LocalBasis implements Basis {
  private static final long serialVersionUID = 1L;

  private final LearnedBasis learned;
  private final int[] limits;

  /** Each region's first atom, and then the number of atoms. */
  private final int[] firstAtoms;

  private transient @Nullable RegionBases bases;

  /** The usual regions of a learned basis, as yet without atoms. */
  public LocalBasis(LearnedBasis learned) {
    this(learned, Regions.limits(learned.size()), new int[1]);
  }

  private LocalBasis(LearnedBasis learned, int[] limits, int[] firstAtoms) {
    this.learned = learned;
    this.limits = limits;
    this.firstAtoms = firstAtoms;
  }

  /** The same regions, each the home of so many atoms. */
  public LocalBasis withAtoms(int[] counts) {
    int[] firsts = new int[counts.length + 1];
    for (int region = 0; region < counts.length; region++) {
      firsts[region + 1] = firsts[region] + counts[region];
    }
    LocalBasis housed = new LocalBasis(learned, limits, firsts);
    housed.bases = bases();
    return housed;
  }

  /** The orthonormal basis of the whole graph. */
  public LearnedBasis learned() {
    return learned;
  }

  /** The regions' bases, built at first use in each process. */
  public synchronized RegionBases bases() {
    if (bases == null) {
      bases = new RegionBases(learned, limits);
    }
    return bases;
  }

  /** The regions. */
  public Regions regions() {
    return bases().regions();
  }

  /** A region's first atom; after the last region, the number of atoms. */
  public int firstAtom(int region) {
    return firstAtoms[region];
  }

  /** How many atoms a region is the home of. */
  public int atomsOf(int region) {
    return firstAtoms[region + 1] - firstAtoms[region];
  }

  /** Each atom's home. */
  public int[] homes() {
    int[] homes = new int[firstAtoms[firstAtoms.length - 1]];
    for (int region = 0; region + 1 < firstAtoms.length; region++) {
      Arrays.fill(homes, firstAtoms[region], firstAtoms[region + 1], region);
    }
    return homes;
  }

  /** The dictionary ΦA, with an entry at every node of each atom's home. */
  public SparseColumns atNodes(SparseColumns atoms) {
    float[] panel = bases().newPanel();
    List<SparseColumns> parts = new ArrayList<>();
    for (int region = 0; region < regions().count(); region++) {
      for (int first = firstAtoms[region]; first < firstAtoms[region + 1]; first += WIDTH) {
        int count = Math.min(WIDTH, firstAtoms[region + 1] - first);
        parts.add(bases().atNodes(region, atoms, first, count, panel));
      }
    }
    return SparseColumns.join(size(), parts);
  }

  /** Whether these are as many atoms as it has homes for, each within its home's basis. */
  public boolean houses(SparseColumns atoms) {
    boolean sound =
        firstAtoms.length == regions().count() + 1
            && firstAtoms[0] == 0
            && firstAtoms[regions().count()] == atoms.columns()
            && IntStream.range(0, regions().count())
                .allMatch(region -> firstAtoms[region] <= firstAtoms[region + 1]);
    for (int region = 0; sound && region < regions().count(); region++) {
      int[] functions = bases().functionsOf(region);
      int end = atoms.starts()[firstAtoms[region + 1]];
      for (int e = atoms.starts()[firstAtoms[region]]; e < end; e++) {
        sound &= Arrays.binarySearch(functions, atoms.indices()[e]) >= 0;
      }
    }
    return sound;
  }

  @Override
  public int size() {
    return learned.size();
  }

  @Override
  public int functionCount() {
    return bases().functionCount();
  }

  @Override
  public Basis forSignals() {
    return new IdentityBasis(size());
  }

  @Override
  public float[] analyse(float[] signals) {
    int functions = functionCount();
    int count = signals.length / size();
    float[] coefficients = new float[Math.multiplyExact(count, functions)];
    float[] panel = bases().newPanel();
    for (int first = 0; first < count; first += WIDTH) {
      int lanes = Math.min(WIDTH, count - first);
      bases().analyse(signals, first, lanes, panel);
      Panels.unpack(panel, functions, lanes, coefficients, first * functions, functions);
    }
    return coefficients;
  }

  @Override
  public float[] synthesise(float[] coefficients) {
    int functions = functionCount();
    int count = coefficients.length / functions;
    float[] signals = new float[count * size()];
    float[] panel = bases().newPanel();
    for (int first = 0; first < count; first += WIDTH) {
      int lanes = Math.min(WIDTH, count - first);
      Panels.pack(coefficients, first * functions, functions, functions, lanes, panel);
      bases().synthesise(0, panel);
      Panels.unpack(panel, size(), lanes, signals, first * size(), size());
    }
    return signals;
  }

  @Override
  public float[] combine(SparseColumns atoms, SparseColumns codes) {
    float[] signals = new float[Math.multiplyExact(codes.columns(), size())];
    float[] panel = bases().newPanel();
    for (int first = 0; first < codes.columns(); first += WIDTH) {
      int lanes = Math.min(WIDTH, codes.columns() - first);
      bases().clear(0, panel);
      bases().addCodes(atoms, codes.columns(first, first + lanes), 1, panel);
      Panels.unpack(panel, size(), lanes, signals, first * size(), size());
    }
    return signals;
  }

  @Override
  public SparseColumns functions() {
    return learned.functions(true);
  }

  @Override
  public long storedNumbers() {
    return learned.storedNumbers() + limits.length + firstAtoms.length;
  }

  @Override
  public NamedArrays toArrays() {
    return learned.toArrays().with("limits", limits).with("firstAtoms", firstAtoms);
  }

  static LocalBasis fromArrays(LearnedBasis learned, NamedArrays arrays) {
    int[] limits = arrays.ints("limits");
    if (limits.length == 0
        || limits.length > Byte.MAX_VALUE
        || limits[0] != learned.size()
        || limits[limits.length - 1] < 1
        || IntStream.range(1, limits.length).anyMatch(level -> limits[level] > limits[level - 1])) {
      throw new IllegalArgumentException(
          "the regions' limits do not fall from the number of nodes");
    }
    return new LocalBasis(learned, limits, arrays.ints("firstAtoms"));
  }
}
