package gems.spark;

import gems.coding.GlobalCoder;
import gems.data.Partitions;
import gems.learn.update.SweepUpdate;
import gems.settings.LearningSettings;
import gems.settings.Settings;

/** {@link AtomMemory} for global atoms. */
final class GlobalAtomMemory implements AtomMemory {
  /** The bytes of the atom update that the driver merges itself. */
  private static final double DIRECT_BYTES = 1 << 27;

  private final double size;
  private final double count;
  private final int partitions;
  private final int senders;
  private final double atoms;
  private final double sparsity;
  private final double atomSparsity;
  private final double couplings;

  GlobalAtomMemory(Settings settings, int size, double count, int partitions, int senders) {
    this.size = size;
    this.count = count;
    this.partitions = partitions;
    this.senders = senders;
    atoms = settings.get(LearningSettings.ATOMS);
    sparsity = settings.get(LearningSettings.SPARSITY);
    atomSparsity = settings.get(LearningSettings.ATOM_SPARSITY);
    couplings = SweepUpdate.couplings((int) atomSparsity, partitions);
  }

  @Override
  public double result() {
    double firstAtoms =
        (atoms + 4 * Math.sqrt(atoms) + (atoms > count ? count : 0)) * (12 * atomSparsity + 60)
            + TASK_RESULT * partitions;
    return Math.max(firstAtoms, Math.max(statisticsSent(), nominationsSent()));
  }

  /** The driver gets whole statistics from a few senders, or else one sum in eight slices. */
  private double statisticsSent() {
    double perAtom = 4 * rowsOfH() + 8 * couplings;
    return partitions <= 2
            || perAtom * atoms * Math.min(partitions, Partitions.FAN_IN) <= DIRECT_BYTES
        ? senders * statistics(count / senders)
        : statistics(count) + 8 * 8 * atoms;
  }

  private double nominationsSent() {
    boolean direct =
        partitions <= 2
            || nominations(Double.MAX_VALUE) * Math.min(partitions, Partitions.FAN_IN)
                <= DIRECT_BYTES;
    return direct
        ? senders * (nominations(count / senders) + 4 * atoms + TASK_RESULT)
        : nominations(count) + 8 * (4 * atoms + TASK_RESULT);
  }

  /** The seats of the atoms that so many signals use. */
  private double nominations(double signals) {
    return rowsOfH() == size
        ? 0
        : 4
            * Math.min(atoms, signals * sparsity)
            * SweepUpdate.seats((int) size, (int) atomSparsity);
  }

  private double rowsOfH() {
    return SweepUpdate.sendsWholeH((int) size, (int) atoms, (int) atomSparsity, partitions)
        ? size
        : 3 * atomSparsity;
  }

  /** H, C and the replacements for idle atoms, summed over so many signals. */
  private double statistics(double signals) {
    double used = Math.min(atoms, signals * sparsity);
    double pairs = Math.min(used * Math.min(couplings, used), signals * sparsity * sparsity);
    double replacements = Math.min(signals, atoms / 16 + 1) * (12 * atomSparsity + 60);
    return 4 * used * rowsOfH() + 8 * (pairs + atoms) + replacements + TASK_RESULT;
  }

  private double dictionary() {
    return 8 * atoms * atomSparsity;
  }

  @Override
  public double sweep() {
    return 2 * Math.max(statisticsSent(), nominationsSent()) + 9 * dictionary() + 200 * atoms;
  }

  /** The atoms by column and by row, and H's rows. */
  @Override
  public double shared() {
    return 9 * dictionary() + 8 * atoms * Math.min(size, atomSparsity);
  }

  @Override
  public double tasks(int running, double signals) {
    double pursuit = 128 * (size + atoms) + 8 * atoms * (sparsity + 2);
    return running * (pursuit + 3 * Math.max(statistics(signals), nominations(signals)));
  }

  @Override
  public double gram() {
    return GlobalCoder.gramBytes((int) atoms, (int) atomSparsity, (int) sparsity);
  }

  @Override
  public double mostGram() {
    double floats = 4 * atoms * atoms;
    return gram() < floats ? floats + gram() : floats;
  }
}
