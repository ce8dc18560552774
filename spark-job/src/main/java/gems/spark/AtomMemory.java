package gems.spark;

/** The bytes that coding and the update of one kind of atoms need, for a {@link MemoryEstimate}. */
interface AtomMemory {
  /** What Spark adds to the result of each task. */
  double TASK_RESULT = 2500;

  /** The most that one Spark job sends to the driver. */
  double result();

  /** The driver, while it sweeps. */
  double sweep();

  /** What the tasks of an executor share. */
  double shared();

  /** So many tasks at once, each on a block of so many signals, without the block and its codes. */
  double tasks(int running, double signals);

  /** The tables that a coder cannot do without, if they are large. */
  default double tables() {
    return 0;
  }

  /** Those, and the buffers of so many threads that code so many signals at a call. */
  default double coding(int running, double signals) {
    return 0;
  }

  /** The Gram matrix as the pursuit reads it; 0 if it is no cache, and counts in the others. */
  double gram();

  /** The most that the coder keeps of that cache, in all forms together. */
  double mostGram();
}
