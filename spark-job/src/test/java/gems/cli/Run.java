package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import gems.spark.TestSpark;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;

/** A command run in this JVM, on the tests' Spark context. */
public record Run(int status, String out, String err) {
  public static Run gems(Object... words) {
    TestSpark.context();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            new PrintWriter(out, true),
            new PrintWriter(err, true),
            Arrays.stream(words).map(String::valueOf).toArray(String[]::new));
    return new Run(status, out.toString(), err.toString());
  }

  public Run succeeds() {
    assertThat(status).as(err).isZero();
    return this;
  }

  public void isRefused(String... parts) {
    assertThat(status).as(err).isEqualTo(2);
    assertThat(err).contains(parts).doesNotContain("\tat ");
  }
}
