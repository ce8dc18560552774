package gems.coding;

import java.lang.ref.WeakReference;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * The memory that coders share for rows of their Gram matrices.
 *
 * <p>Rows are freed with their coder. When a coder needs room, those that are not coding give up
 * theirs, the longest idle first. Rows in use are never taken away.
 */
final class GramBudget {
  /** The budget of every coder in this process. */
  static final GramBudget PROCESS = new GramBudget(Runtime.getRuntime().maxMemory() / 4);

  /**
   * A coder displaces others only once it has wanted a row for one in this many of its atoms.
   * Otherwise models that take turns at single signals would spend their time on allocation.
   */
  private static final int EARNING_SHARE = 8;

  final long bytes;

  /** The accounts that hold rows, in the order of their last use. */
  private final Set<Account> holders = new LinkedHashSet<>();

  private long used;

  GramBudget(long bytes) {
    this.bytes = bytes;
  }

  /** The bytes that the coders in existence hold. */
  synchronized long used() {
    for (Iterator<Account> each = holders.iterator(); each.hasNext(); ) {
      Account account = each.next();
      if (account.owner.refersTo(null)) {
        each.remove();
        account.giveBack();
      }
    }
    return used;
  }

  /** What one coder's tables have drawn. */
  final class Account {
    private final WeakReference<Products> owner;
    private final int atoms;
    private long held;
    private long wanted;
    private int calls;

    /** Spares the lock for the rest of a call that has found no room. */
    private volatile boolean refused;

    Account(Products owner, int atoms) {
      this.owner = new WeakReference<>(owner);
      this.atoms = atoms;
    }

    /** Begins a call that will read about so many rows. */
    void open(long rows) {
      synchronized (GramBudget.this) {
        calls++;
        wanted += rows;
        refused = false;
      }
    }

    /** Ends a call. */
    void close() {
      synchronized (GramBudget.this) {
        calls--;
        if (holders.remove(this)) {
          holders.add(this);
        }
      }
    }

    boolean isRefused() {
      return refused;
    }

    /** Draws bytes if there is room for them. */
    boolean tryTake(long more) {
      if (refused) {
        return false;
      }
      synchronized (GramBudget.this) {
        refused = !hasRoom(more, wanted * EARNING_SHARE >= atoms);
        if (!refused) {
          draw(more);
        }
        return !refused;
      }
    }

    /** Draws bytes that the coder cannot do without, even beyond the budget. */
    void take(long more) {
      synchronized (GramBudget.this) {
        hasRoom(more, true);
        draw(more);
      }
    }

    private boolean hasRoom(long more, boolean displace) {
      // Collected coders are looked for when a new one comes, and before any other is displaced.
      if ((held > 0 ? used : used()) + more <= bytes || used() + more <= bytes) {
        return true;
      }
      Iterator<Account> each = holders.iterator();
      while (displace && used + more > bytes && each.hasNext()) {
        Account other = each.next();
        if (other != this && other.calls == 0) {
          each.remove();
          other.giveBack();
        }
      }
      return used + more <= bytes;
    }

    private void draw(long more) {
      held += more;
      used += more;
      holders.add(this);
    }

    private void giveBack() {
      Products products = owner.get();
      if (products != null) {
        products.forget();
      }
      used -= held;
      held = 0;
      wanted = 0;
    }
  }
}
