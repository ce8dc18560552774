package gems.io.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.data.Log;
import gems.data.Signals;
import gems.io.input.LabelledSignals;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.table.Table;
import gems.spark.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Abortable;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TableWriterTest extends Scratch {
  private static final List<String> IDS =
      List.of("=SUM(A1)", "007", "7", "a,\"b\"", " x.`y` ", "-1", "'@", "é\nz");

  /** Another scheme, over local files. */
  public static class Remote extends RawLocalFileSystem {
    static final List<String> MOVED = new ArrayList<>();

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to)
        throws IOException {
      MOVED.add(to.getParent().getName() + "/" + to.getName());
      return super.rename(from, to);
    }

    @Override
    public URI getUri() {
      return URI.create("remote:///");
    }
  }

  /** As S3: a file appears when its stream is closed, and there is no rename to rely on. */
  public static final class Bucket extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("bucket:///");
    }

    @Override
    public boolean hasPathCapability(org.apache.hadoop.fs.Path path, String capability) {
      return capability.endsWith("abortable");
    }

    @Override
    public boolean rename(org.apache.hadoop.fs.Path from, org.apache.hadoop.fs.Path to) {
      return false;
    }

    @Override
    public FSDataOutputStream create(org.apache.hadoop.fs.Path path, boolean overwrite) {
      class Upload extends ByteArrayOutputStream implements Abortable {
        @Override
        public void close() throws IOException {
          Files.write(pathToFile(path).toPath(), toByteArray());
        }

        @Override
        public AbortableResult abort() {
          return null;
        }
      }

      return new FSDataOutputStream(new Upload(), null);
    }
  }

  private static JavaRDD<LabelledSignals> blocks(double[] values, boolean failing) {
    return TestSpark.context()
        .parallelize(List.of(0, 1, 2), 3)
        .map(
            i -> {
              if (failing && i == 2) {
                throw new BadInputException("planned");
              }
              return new LabelledSignals(
                  List.of("+s" + i), new Signals(8, Arrays.copyOfRange(values, 8 * i, 8 * i + 8)));
            });
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a b.csv",
        "a.csv.gz",
        "a b.parquet",
        "a.npy",
        "remote:a.csv",
        "remote:a.parquet",
        "remote:a.npy",
        "bucket:a.csv"
      })
  void writesWholeOrKeepsTheOld(String target) throws IOException {
    Configuration hadoop = new Configuration(HADOOP);
    hadoop.set("fs.remote.impl", Remote.class.getName());
    hadoop.set("fs.bucket.impl", Bucket.class.getName());
    String name = target.substring(target.indexOf(':') + 1);
    String path = (target.equals(name) ? "" : target.replace(name, "//")) + path(name);
    double[] values = new Random(1).doubles(24).map(value -> Math.pow(value - 0.5, 15)).toArray();
    values[3] = Double.NaN;

    assertThatThrownBy(
            () -> TableWriter.at(path, hadoop).writeSignals("time", IDS, blocks(values, true)))
        .hasMessageContaining("planned");
    assertThat(namesIn(folder)).isEmpty();
    TableWriter.at(path, hadoop).writeSignals("time", IDS, blocks(new double[24], false));
    TableWriter.at(path, hadoop).writeSignals("time", IDS, blocks(values, false));
    assertThatThrownBy(
            () ->
                TableWriter.at(path, hadoop)
                    .writeSignals("time", IDS, blocks(new double[24], true)))
        .hasMessageContaining("planned");

    boolean bare = name.endsWith(".npy");
    Read.of(SignalSource.open(path, SignalOptions.DEFAULT, hadoop, TestSpark::context, Log.SILENT))
        .is(
            String.join("|", bare ? Table.numbered(8) : IDS),
            bare ? "0|1|2" : "+s0|+s1|+s2",
            values);
    assertThat(namesIn(folder)).containsExactly(name);
    if (name.endsWith(".parquet")) {
      assertThat(namesIn(folder.resolve(name))).hasSize(5);
      assertThat(folder.resolve(name).resolve("_SUCCESS")).isEmptyFile();
    }
  }

  @Test
  void labelsThatLookLikeNotesSurvive() throws IOException {
    List<String> labels = List.of("# a", "", "b c", "Total");
    TableWriter.at(path("t.csv"), HADOOP)
        .write(
            List.of(Column.text("id"), Column.number("v")),
            labels.stream().map(label -> new Object[] {label, 1.0}).iterator());
    read(path("t.csv")).is("v", String.join("|", labels), 1, 1, 1, 1);
  }

  @Test
  void formulasStayText() throws IOException {
    TableWriter.at(path("t.csv"), HADOOP)
        .write(
            List.of(Column.text("@id"), Column.number("v")),
            List.of(new Object[] {"=1+1", -2.0}, new Object[] {"-3", null}).iterator());
    assertThat(folder.resolve("t.csv")).hasContent("'@id,v\n'=1+1,-2\n-3,\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"s.npy", "s.parquet"})
  void roundsToFloatsOnRequest(String name) throws IOException {
    TableWriter.at(path(name), HADOOP)
        .asFloats()
        .write(
            List.of(Column.number("0")),
            List.<Object[]>of(new Object[] {new double[] {0.1}}).iterator());
    read(path(name)).is("0", "0", 0.1f);
  }

  @Test
  void readsOnlyTheCommittedParts() throws IOException {
    TableWriter.at(path("s.parquet"), HADOOP)
        .write(List.of(Column.number("a")), List.<Object[]>of(new Object[] {1.0}).iterator());
    Path parts = folder.resolve("s.parquet");
    Path marker = parts.resolve(namesIn(parts).get(0));
    Path part = parts.resolve(namesIn(parts).get(2));
    assertThat(marker).isEmptyFile();
    Files.copy(part, parts.resolve("part-00000-gems00000000.parquet"));
    Path older = Files.createFile(parts.resolve("_PARTS-0-gemsffffffff-7"));
    read(parts.toString()).is("a", "0", 1);
    Files.delete(older);
    Files.delete(marker);
    refusedAtOnce(parts.toString(), "several writes");
    Files.writeString(parts.resolve("_SUCCESS"), part.getFileName() + "\n");
    read(parts.toString()).is("a", "0", 1);
    Files.delete(part);
    refusedAtOnce(parts.toString(), "lacks");
    Files.delete(parts.resolve("_SUCCESS"));
    refusedAtOnce(parts.toString(), "not written to the end");
  }

  @Test
  void movesEachPartOnceAndShowsSuccessLastOnAnObjectStore() throws IOException {
    Configuration hadoop = new Configuration(HADOOP);
    hadoop.set("fs.remote.impl", Remote.class.getName());
    for (int write = 0; write < 2; write++) {
      Remote.MOVED.clear();
      TableWriter.at("remote://" + path("s.parquet"), hadoop)
          .writeSignals("time", IDS, blocks(new double[24], false));
      assertThat(String.join(" ", Remote.MOVED))
          .matches("(s.parquet/part-\\S+ ){3}s.parquet/_PARTS\\S+ s.parquet/_SUCCESS");
    }
  }

  @Test
  void refusesTargetsThatWouldLoseSomething() {
    String input = file("keep.parquet/in.csv", "a\n1\n");
    assertThatThrownBy(() -> TableWriter.at(path("keep.parquet"), HADOOP))
        .hasMessageContaining("'in.csv'");
    assertThatThrownBy(
            () -> TableWriter.at(input, HADOOP).apartFrom(open(input, SignalOptions.DEFAULT)))
        .hasMessageContaining("also the input");
    assertThatThrownBy(() -> TableWriter.at(input + "/out.csv", HADOOP))
        .hasMessageContaining("not a writable folder");
    assertThatThrownBy(() -> TableWriter.at(path("out.xlsx"), HADOOP)).hasMessageContaining(".csv");
  }
}
