package gems.model;

import java.util.Optional;

/** Where a run keeps its progress, so that it can resume to the very same model. */
public interface Checkpoints {
  /** Keeps nothing. */
  Checkpoints NONE =
      new Checkpoints() {
        @Override
        public Optional<Model> latest(String stage) {
          return Optional.empty();
        }

        @Override
        public void save(String stage, Model model) {}
      };

  /** The last model saved whole under a stage's name. */
  Optional<Model> latest(String stage);

  /** Saves a stage's model. A failure must leave the one before it readable. */
  void save(String stage, Model model);
}
