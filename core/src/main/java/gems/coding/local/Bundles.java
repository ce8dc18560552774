package gems.coding.local;

import static gems.linalg.ShortlistKernels.BUNDLE;

import java.util.Arrays;

/**
 * The members of a support, in bundles of a few that share a home. Their rows of the Gram matrix
 * have one layout, so a bundle is read in one pass.
 */
final class Bundles {
  private Home[] homes = new Home[32];
  private int[] sizes = new int[homes.length];
  private int[] members = new int[BUNDLE * homes.length];
  private int count;

  /** Adds a member to the last bundle of its home, or to a new one if that is full. */
  void add(int member, Home home) {
    int bundle = count - 1;
    while (bundle >= 0 && homes[bundle] != home) {
      bundle--;
    }
    if (bundle < 0 || sizes[bundle] == BUNDLE) {
      if (count == homes.length) {
        homes = Arrays.copyOf(homes, 2 * count);
        sizes = Arrays.copyOf(sizes, 2 * count);
        members = Arrays.copyOf(members, 2 * BUNDLE * count);
      }
      bundle = count++;
      homes[bundle] = home;
    }
    members[BUNDLE * bundle + sizes[bundle]++] = member;
  }

  int count() {
    return count;
  }

  Home home(int bundle) {
    return homes[bundle];
  }

  int size(int bundle) {
    return sizes[bundle];
  }

  int member(int bundle, int i) {
    return members[BUNDLE * bundle + i];
  }
}
