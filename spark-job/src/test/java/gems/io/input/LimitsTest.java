package gems.io.input;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.fs.Location;
import gems.io.table.TableFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class LimitsTest extends Scratch {
  /** Gzip members may follow one another, so one packed megabyte makes a file of any size. */
  private String repeated(String start, String unit, int megabytes) throws IOException {
    byte[] member =
        Files.readAllBytes(Path.of(file("unit.gz", unit.repeat((1 << 20) / unit.length()))));
    Path path = Path.of(file("big.csv.gz", start));
    try (OutputStream out = Files.newOutputStream(path, java.nio.file.StandardOpenOption.APPEND)) {
      for (int i = 0; i < megabytes; i++) {
        out.write(member);
      }
    }
    return path.toString();
  }

  @Test
  void refusesAnEndlessLine() throws IOException {
    refusedAtOnce(repeated("a,b\n", "7", 2000), "line 2", "limit of 64 MB");
  }

  @Test
  void refusesTooManyColumns() {
    refusedAtOnce(
        file("s.csv", "a,".repeat(Limits.COLUMNS) + "a\n1\n"), "line 1", "limit of 2,000,000");
  }

  @Test
  void refusesAGzipBomb() throws IOException {
    String path = repeated("a,b\n", " ".repeat(4095) + "\n", 2000);
    InputFile file = TableFiles.files(Location.of(path, HADOOP)).get(0);
    assertThatThrownBy(() -> file.open(0).transferTo(OutputStream.nullOutputStream()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("500 times");
  }

  @Test
  void refusesCutGzip() throws IOException {
    byte[] whole = Files.readAllBytes(Path.of(file("s.csv.gz", "a,b\n" + "1,2\n".repeat(100))));
    refusedAtOnce(file("cut.csv", Arrays.copyOf(whole, whole.length - 12)), "damaged or cut short");
  }

  @Test
  void neverRepeatsCredentials() {
    assertThatThrownBy(() -> Location.of("mock://key:se/cret@bucket/s.csv", HADOOP))
        .hasMessageContainingAll("bucket/s.csv", "credentials")
        .hasMessageNotContaining("cret");
    refusedAtOnce("nosuch:/s.csv", "not a usable path");
    refusedAtOnce("nosuch://bucket/s.csv", "nosuch://bucket/s.csv", "not a usable path");
  }
}
