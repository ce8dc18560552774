package gems.io.table;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Log;
import gems.io.fs.Location;
import gems.io.input.Scratch;
import gems.io.text.ReadOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.column.ParquetProperties.WriterVersion;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParquetTableTest extends Scratch {
  private static final int ROWS = 1000;
  private static final MessageType SCHEMA =
      MessageTypeParser.parseMessageType(
          """
          message m {
            optional binary name (STRING); required double full; optional double gappy;
            optional float single; required int32 unsigned (INTEGER(32,false));
            optional int64 long; required boolean flag;
            required group v (LIST) { repeated group list { optional double element; } }
          }""");

  private static String expected(int i) {
    return String.join(
        "|",
        i % 5 == 0 ? "" : "n" + i % 9,
        i + ".5",
        i % 100 == 0 ? "" : i + ".25",
        i % 3 == 0 ? "" : i % 11 + ".75",
        Long.toString((1L << 32) - 1 - i),
        i % 7 == 0 ? "" : Long.toString(Long.MAX_VALUE - i),
        Integer.toString(i % 2),
        i + ".125",
        i % 13 + ".5",
        i % 4 == 0 ? "" : "-" + i % 6 + ".5",
        "",
        "2.5");
  }

  private static Group row(int i) {
    Group row = new SimpleGroup(SCHEMA);
    row.append("full", i + 0.5).append("unsigned", -1 - i).append("flag", i % 2 == 1);
    if (i % 5 > 0) {
      row.append("name", "n" + i % 9);
    }
    if (i % 100 > 0) {
      row.append("gappy", i + 0.25);
    }
    if (i % 3 > 0) {
      row.append("single", i % 11 + 0.75f);
    }
    if (i % 7 > 0) {
      row.append("long", Long.MAX_VALUE - i);
    }
    Group list = row.addGroup("v");
    list.addGroup("list").append("element", i + 0.125);
    list.addGroup("list").append("element", i % 13 + 0.5);
    Group third = list.addGroup("list");
    if (i % 4 > 0) {
      third.append("element", -0.5 - i % 6);
    }
    list.addGroup("list");
    list.addGroup("list").append("element", 2.5);
    return row;
  }

  @Test
  void cutsLongListsWhereAPageBegins() throws IOException {
    int width = 40_000;
    MessageType lists = MessageTypeParser.parseMessageType("message row { repeated int32 v; }");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new Path(path("t.parquet")))
            .withConf(HADOOP)
            .withType(lists)
            .withDictionaryEncoding(false)
            .build()) {
      for (int i = 0; i < 160; i++) {
        Group row = new SimpleGroup(lists);
        for (int cell = 0; cell < width; cell++) {
          row.add(0, i * width + cell);
        }
        writer.write(row);
      }
    }
    Table table = written();
    assertThat(table.columns()).hasSize(width);
    assertThat(table.slices()).extracting(Table.Slice::rows).containsExactly(100L, 60L);
    List<Integer> last = new ArrayList<>();
    table.forEach(new int[] {width - 1}, row -> last.add((int) row.number(width - 1)));
    assertThat(last).isEqualTo(IntStream.rangeClosed(1, 160).mapToObj(i -> i * width - 1).toList());
  }

  private Table written() {
    return TableFiles.signals(
            Location.of(path("t.parquet"), HADOOP),
            ReadOptions.DEFAULT,
            Selection.DEFAULT,
            Log.SILENT)
        .get(0);
  }

  @ParameterizedTest
  @CsvSource({
    "PARQUET_1_0, false, SNAPPY",
    "PARQUET_1_0, true, ZSTD",
    "PARQUET_2_0, false, GZIP",
    "PARQUET_2_0, true, SNAPPY",
    "PARQUET_1_0, false, LZ4_RAW"
  })
  void readsAnyRunOfRowsAcrossPagesAndGroups(
      WriterVersion version, boolean dictionary, CompressionCodecName codec) throws IOException {
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new Path(path("t.parquet")))
            .withConf(HADOOP)
            .withType(SCHEMA)
            .withWriterVersion(version)
            .withDictionaryEncoding(dictionary)
            .withCompressionCodec(codec)
            .withPageRowCountLimit(100)
            .withRowGroupSize(12_000L)
            .build()) {
      for (int i = 0; i < ROWS; i++) {
        writer.write(row(i));
      }
    }
    Table table = written();
    int[] columns = IntStream.range(0, table.columns().size()).toArray();
    for (int from : new int[] {0, 1, 100, 237, 999}) {
      int to = Math.min(ROWS, from + 800);
      List<String> found = new ArrayList<>();
      table.forEach(
          new Table.Slice(from, to, to - from, true),
          columns,
          row -> found.add(String.join("|", IntStream.of(columns).mapToObj(row::text).toList())));
      assertThat(found)
          .isEqualTo(IntStream.range(from, to).mapToObj(ParquetTableTest::expected).toList());
    }
  }
}
