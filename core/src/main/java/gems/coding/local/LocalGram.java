package gems.coding.local;

import static gems.linalg.Kernels.ORIGIN;
import static gems.linalg.Kernels.WIDTH;

import gems.basis.LocalBasis;
import gems.basis.Regions;
import gems.linalg.Kernels;
import gems.linalg.Panels;
import gems.linalg.SparseColumns;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * The inner products of local atoms with signals and with each other. A {@link Home} makes its rows
 * when one of its atoms is first picked. Safe for several threads.
 */
final class LocalGram {
  /** Atoms whose products with a panel are made at once, and stay in the first-level cache. */
  private static final int STRIP = 128;

  final Kernels kernels;
  final LocalBasis basis;
  final Regions regions;
  final SparseColumns atoms;
  private final int[] atomHomes;
  private final AtomicReferenceArray<Home> homes;

  LocalGram(LocalBasis basis, SparseColumns atoms, Kernels kernels) {
    this.basis = basis;
    this.atoms = atoms;
    this.kernels = kernels;
    regions = basis.regions();
    atomHomes = basis.homes();
    homes = new AtomicReferenceArray<>(regions.count());
  }

  Home home(int region) {
    Home home = homes.get(region);
    if (home == null) {
      homes.compareAndSet(region, null, new Home(this, region));
      return homes.get(region);
    }
    return home;
  }

  Home homeOf(int atom) {
    return home(atomHomes[atom]);
  }

  /** Sets, for each analysed signal of a panel in turn, its inner product with every atom. */
  void correlate(float[] panel, int count, float[] correlations) {
    float[] strip = new float[ORIGIN + STRIP * WIDTH];
    for (int first = 0; first < atoms.columns(); first += STRIP) {
      int height = Math.min(STRIP, atoms.columns() - first);
      kernels.sparseTimesPanel(atoms, first, first + height, panel, strip);
      Panels.unpack(strip, height, count, correlations, first, atoms.columns());
    }
  }

  /** Works out a region's rows. Its products with the atoms above it are copied from their rows. */
  float[][] rowsOf(Home home, float[] panel) {
    float[][] rows = new float[basis.atomsOf(home.region)][home.rowLength];
    for (int region = regions.parent(home.region); region >= 0; region = regions.parent(region)) {
      Home above = home(region).withRows(panel);
      int from = above.places[home.level] + home.firstAtom;
      for (int other = above.firstAtom;
          home.holds(above.level) && other < above.ends[above.level];
          other++) {
        float[] theirs = above.row(other);
        for (int own = 0; own < rows.length; own++) {
          rows[own][home.places[above.level] + other] = theirs[from + own];
        }
      }
    }
    float[] strip = new float[ORIGIN + Math.min(STRIP, home.rowLength) * WIDTH];
    for (int done = 0; done < rows.length; done += WIDTH) {
      int lanes = Math.min(WIDTH, rows.length - done);
      basis.bases().expand(home.region, atoms, home.firstAtom + done, lanes, panel);
      for (int level = home.level; level < regions.levels(); level++) {
        for (int first = home.firsts[level]; first < home.ends[level]; first += STRIP) {
          int height = Math.min(STRIP, home.ends[level] - first);
          kernels.sparseTimesPanel(atoms, first, first + height, panel, strip);
          for (int lane = 0; lane < lanes; lane++) {
            float[] row = rows[done + lane];
            for (int i = 0, to = home.places[level] + first; i < height; i++) {
              row[to + i] = strip[ORIGIN + i * WIDTH + lane];
            }
          }
        }
      }
    }
    return rows;
  }
}
