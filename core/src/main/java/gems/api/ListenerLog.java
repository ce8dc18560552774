package gems.api;

import gems.data.Log;
import gems.data.Message;
import gems.data.Progress;
import gems.data.Spelling;

/** Tells a listener of steps and warnings, in the library's words, and drops the other lines. */
record ListenerLog(ProgressListener listener, Spelling spelling) implements Log {
  /** For calls that take no listener. */
  static final Log WARNINGS = new ListenerLog(step -> {}, Arguments.SPELLING);

  private record Done(
      boolean isTrial, int number, int most, double error, double heldOutError, String text)
      implements ProgressListener.Step {
    @Override
    public String toString() {
      return text;
    }
  }

  @Override
  public void line(String line) {
    if (line.startsWith(WARNING)) {
      listener.onWarning(line.substring(WARNING.length()));
    }
  }

  @Override
  public void say(String format, Object... arguments) {
    line(Message.of(format, arguments).in(spelling));
  }

  @Override
  public void progress(Progress step) {
    listener.onStep(
        new Done(
            step.step() == Progress.Step.TUNING_TRIAL,
            step.done(),
            step.most(),
            step.error(),
            step.heldOutError(),
            step.text().in(spelling)));
  }
}
