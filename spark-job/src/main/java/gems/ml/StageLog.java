package gems.ml;

import gems.data.Log;
import gems.data.Message;
import gems.data.Progress;
import org.apache.spark.SparkContext;
import org.apache.spark.ml.param.Params;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A stage's lines, in the words of its Params. Warnings go to Spark's log. So does progress, which
 * is also printed where that log hides it, as in a notebook, and labels the jobs in Spark's UI.
 */
final class StageLog implements Log, AutoCloseable {
  private static final String DESCRIPTION = "spark.job.description";

  private final Logger logger;
  private final boolean prints;
  private final SparkContext context;
  private final @Nullable String description;

  StageLog(Params stage, SparkContext context) {
    logger = LoggerFactory.getLogger(stage.getClass());
    prints =
        stage.hasParam(DeclaredParams.nameOf(DeclaredParams.SHOW_PROGRESS))
            && DeclaredParams.value(stage, DeclaredParams.SHOW_PROGRESS);
    this.context = context;
    description = context.getLocalProperty(DESCRIPTION);
  }

  @Override
  public void line(String line) {
    if (line.startsWith(WARNING)) {
      logger.warn(line.substring(WARNING.length()));
    } else if (logger.isInfoEnabled() || !prints) {
      logger.info(line);
    } else {
      System.err.println("gems: " + line);
    }
  }

  @Override
  public void say(String format, Object... arguments) {
    line(Message.of(format, arguments).in(DeclaredParams.SPELLING));
  }

  @Override
  public void progress(Progress progress) {
    String text = progress.text().in(DeclaredParams.SPELLING);
    context.setLocalProperty(DESCRIPTION, "GEMS, after " + text);
    line(text);
  }

  @Override
  public void close() {
    context.setLocalProperty(DESCRIPTION, description);
  }
}
