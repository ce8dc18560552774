package gems.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.hadoop.ParquetReader;
import org.apache.parquet.hadoop.example.GroupReadSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parquet's own reader must see the numbers that were written. */
class NumberFileTest {
  @TempDir Path folder;

  private <T> List<T> readBack(NumberFile kind, Function<Group, T> value, Object... arrays)
      throws IOException {
    Path file = folder.resolve(kind.fileName());
    try (OutputStream stream = Files.newOutputStream(file)) {
      kind.write(List.of(arrays), stream);
    }
    List<T> values = new ArrayList<>();
    try (ParquetReader<Group> reader =
        ParquetReader.builder(new GroupReadSupport(), new org.apache.hadoop.fs.Path(file.toUri()))
            .build()) {
      for (Group row = reader.read(); row != null; row = reader.read()) {
        values.add(value.apply(row));
      }
    }
    return values;
  }

  @Test
  void integersOverSeveralPages() throws IOException {
    int count = NumberFile.PAGE_VALUES + 3;
    int[] rest = IntStream.range(1, count).toArray();
    List<Integer> read =
        readBack(NumberFile.INT32, row -> row.getInteger("value", 0), new int[1], new int[0], rest);
    assertThat(read.equals(IntStream.range(0, count).boxed().toList())).isTrue();
  }

  @Test
  void floatsAndDoubles() throws IOException {
    assertThat(
            readBack(NumberFile.FLOAT32, row -> row.getFloat("value", 0), new float[] {1.5f, -0f}))
        .containsExactly(1.5f, -0f);
    assertThat(
            readBack(
                NumberFile.FLOAT64,
                row -> row.getDouble("value", 0),
                new double[] {0.1, Double.NaN}))
        .containsExactly(0.1, Double.NaN);
  }

  @Test
  void noArrays() throws IOException {
    assertThat(readBack(NumberFile.FLOAT32, row -> row)).isEmpty();
  }
}
