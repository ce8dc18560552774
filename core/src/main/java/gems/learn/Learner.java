package gems.learn;

import gems.data.Log;
import gems.model.Model;
import gems.settings.LearningSettings;
import java.util.function.Consumer;

/**
 * The one learning loop: code all signals, update the atoms, and now and then re-learn the graph.
 *
 * <p>Its whole state between iterations is a {@link Model}, and every choice depends on that state
 * and the seed alone. So a run that resumes from a checkpoint ends in the same bits.
 */
public final class Learner {
  /** The part that holds the atoms whose codes the graph between signals was re-learned from. */
  public static final String MANIFOLD_ATOMS = "manifoldAtoms";

  private final Problem problem;
  private final Method method;
  private final Log log;

  /** A loop over one problem. */
  public Learner(Problem problem, Method method, Log log) {
    this.problem = problem;
    this.method = method;
    this.log = log;
  }

  /**
   * Iterates until the model's settings say to stop.
   *
   * @param start its history counts as done; the method draws the atoms that it lacks
   * @param save receives the model after each iteration
   */
  public Model run(Model start, Consumer<Model> save) {
    Model model = start;
    IterationProgress progress = new IterationProgress(start, log);
    do {
      try (Stage stage = new Stage(problem, method, model)) {
        model = stage.withAllAtoms(model);
        boolean sameGraphs = true;
        while (sameGraphs && !Stopping.reached(model)) {
          model = stage.iterate(model);
          if (isTimeToRelearn(model)) {
            model = new GraphRelearning(problem, method).apply(model, stage);
            sameGraphs = false;
          }
          save.accept(model);
          progress.report(model);
        }
      }
    } while (!Stopping.reached(model));
    return model.withoutPart(MANIFOLD_ATOMS);
  }

  private static boolean isTimeToRelearn(Model model) {
    int every = model.settings().get(LearningSettings.RELEARN_GRAPH_EVERY);
    return every > 0 && model.history().size() % every == 0 && !Stopping.reached(model);
  }
}
