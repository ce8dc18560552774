package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;

import gems.data.Signals;
import gems.io.output.ParquetPart;
import gems.io.output.TableWriter;
import gems.io.table.NpyTable;
import gems.io.table.Table;
import gems.spark.TestSpark;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BinarySignalsTest extends Scratch {
  private static byte[] npy(String type, boolean fortran, String shape, byte[] data) {
    String header =
        "{'descr': '"
            + type
            + "', 'fortran_order': "
            + (fortran ? "True" : "False")
            + ", 'shape': ("
            + shape
            + "), }\n";
    return (NpyTable.MAGIC
            + "\1\0"
            + (char) header.length()
            + "\0"
            + header
            + new String(data, StandardCharsets.ISO_8859_1))
        .getBytes(StandardCharsets.ISO_8859_1);
  }

  @ParameterizedTest
  @CsvSource({
    "<f8, 000000000000f83f00000000000000c0, 1.5, -2",
    ">f4, 3fc00000c0000000, 1.5, -2",
    "<f2, 003e0180, 1.5, -5.9604644775390625E-8",
    "<i8, 0100000000000000feffffffffffffff, 1, -2",
    ">i2, 0100fffe, 256, -2",
    "<u4, 01000000ffffffff, 1, 4294967295",
    "|u1, 01ff, 1, 255",
    "|b1, 0100, 1, 0"
  })
  void readsEachTypeOfNpy(String type, String hex, double first, double second) {
    read(file("s.npy", npy(type, false, "1, 2", HexFormat.of().parseHex(hex))))
        .is("0|1", "0", first, second);
  }

  @ParameterizedTest
  @CsvSource({"s.npy,false", "s.npy,true", "s.npy.gz,false", "s.npy.gz,true"})
  void readsNpyInEitherOrderAcrossSlices(String name, boolean fortran) {
    int rows = 1100;
    int width = 250;
    ByteBuffer data = ByteBuffer.allocate(4 * rows * width).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.range(0, rows * width)
        .forEach(i -> data.putInt(fortran ? i % rows * width + i / rows : i));
    Read read = read(file(name, npy("<i4", fortran, rows + ", " + width, data.array())));
    assertThat(
            Arrays.equals(
                read.values(), IntStream.range(0, rows * width).asDoubleStream().toArray()))
        .isTrue();
    assertThat(read.labels()).isEqualTo(Table.numbered(rows));
  }

  @Test
  void transposesNpyWhereTheIdsMakeItPlain() {
    read(file("s.npy", npy("|i1", false, "2, 3", new byte[] {1, 2, 3, 4, 5, 6})), knowing("0", "1"))
        .is("0|1", "0|1|2", 1, 4, 2, 5, 3, 6);
  }

  @Test
  void refusesNpyThatIsNotWhatItDeclares() {
    refusedAtOnce(
        file("a.npy", npy("<f8", false, "99999999999999999999, 4", new byte[32])), "cut short");
    refusedAtOnce(file("b.npy.gz", npy("<f8", false, "1000000000, 4", new byte[32])), "cut short");
    refusedAtOnce(
        file("c.npy", npy("|O", false, "1, 1", new byte[8])), "floats, integers or booleans");
    refusedAtOnce(file("d.npy", npy("|i1", false, "2, 2, 2", new byte[8])), "--channel");
    refusedAtOnce(
        file("e.npy", npy("|i1", false, "1, 2000001", new byte[2_000_001])), "limit is 2,000,000");
    refusedLater(
        file("f.npy", npy(">f4", false, "1, 2", HexFormat.of().parseHex("000000007f800000"))),
        "row 0, column 1",
        "infinite");
  }

  @SafeVarargs
  private String parquet(String name, String fields, Consumer<Group>... rows) throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {" + fields + "}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(path(name)))
            .withConf(HADOOP)
            .withType(schema)
            .build()) {
      for (Consumer<Group> filler : rows) {
        Group row = new SimpleGroup(schema);
        filler.accept(row);
        writer.write(row);
      }
    }
    return path(name);
  }

  @Test
  void readsWideAndLongParquet() throws IOException {
    String wide =
        parquet(
            "wide.parquet",
            "optional double a.b; required int32 A.B (DECIMAL(5,2)); required int64 time (TIMESTAMP(MICROS,false));",
            row -> row.append("a.b", 1.5).append("A.B", 125).append("time", 3_600_000_000L),
            row -> row.append("A.B", -1).append("time", 0L));
    read(wide).is("a.b|A.B", "1970-01-01T01:00|1970-01-01T00:00", 1.5, 1.25, Double.NaN, -0.01);
    String tall =
        parquet(
            "long.parquet",
            "required int96 time; required int64 node; required float value;",
            row ->
                row.append("time", new NanoTime(2_440_589, 0))
                    .append("node", 7L)
                    .append("value", 1f),
            row ->
                row.append("time", new NanoTime(2_440_589, 0))
                    .append("node", 8L)
                    .append("value", 2f));
    read(tall).is("7|8", "1970-01-02T00:00Z", 1, 2);
    byte[] whole = Files.readAllBytes(Path.of(wide));
    refusedAtOnce(
        file("cut.parquet", Arrays.copyOf(whole, whole.length - 9)),
        "cut.parquet",
        "damaged or cut short");
  }

  @Test
  @SuppressWarnings("unchecked")
  void keepsEachValueAndGapOfALongParquetColumnInItsRow() throws IOException {
    int rows = 131;
    Consumer<Group>[] fillers = new Consumer[rows];
    double[] expected = new double[2 * rows];
    for (int i = 0; i < rows; i++) {
      int at = i;
      expected[2 * i] = i % 3 == 0 ? Double.NaN : i * i / 4.0;
      expected[2 * i + 1] = i % 7 == 0 ? Double.NaN : -i * i;
      fillers[i] =
          row -> {
            row.append("time", "t" + at);
            if (at % 3 > 0) {
              row.append("a", at * at / 4f);
            }
            if (at % 7 > 0) {
              row.append("b", (long) -at * at);
            }
          };
    }
    read(parquet(
            "many.parquet",
            "required binary time (STRING); optional float a; optional int64 b;",
            fillers))
        .is(
            "a|b",
            IntStream.range(0, rows).mapToObj(i -> "t" + i).collect(Collectors.joining("|")),
            expected);
  }

  @Test
  void takesTheIndexThatPandasDeclaresForTheLabels() throws IOException {
    MessageType schema =
        MessageTypeParser.parseMessageType(
            "message m {required double a; required double b; required int64 shot;}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(path("s.parquet")))
            .withConf(HADOOP)
            .withType(schema)
            .withExtraMetaData(Map.of("pandas", "{\"index_columns\": [\"shot\"]}"))
            .build()) {
      writer.write(new SimpleGroup(schema).append("a", 1.5).append("b", 2.5).append("shot", 70L));
    }
    read(path("s.parquet")).is("a|b", "70", 1.5, 2.5);
  }

  private static void list(Group list, Object... elements) {
    for (Object element : elements) {
      Group holder = list.addGroup("list");
      if (element instanceof Double value) {
        holder.add("element", value);
      } else if (element instanceof Integer value) {
        holder.add("element", value);
      }
    }
  }

  @Test
  void readsArraysAndVectors() throws IOException {
    String array = "optional group v (LIST) { repeated group list { optional double element; } }";
    read(parquet(
            "a.parquet",
            array,
            row -> list(row.addGroup("v"), 1.0, null),
            row -> list(row.addGroup("v"), null, 4.0)))
        .is("0|1", "0|1", 1, Double.NaN, Double.NaN, 4);
    refusedLater(
        parquet(
            "b.parquet",
            array,
            row -> list(row.addGroup("v"), 1.0, 2.0),
            row -> list(row.addGroup("v"), 3.0)),
        "row 2 has an array of 1");
    String vectors =
        parquet(
            "c.parquet",
            """
            required int64 id;
            optional group features {
              required int32 type; optional int32 size;
              optional group indices (LIST) { repeated group list { required int32 element; } }
              optional group values (LIST) { repeated group list { required double element; } }
            }""",
            row -> {
              Group vector =
                  row.append("id", 5L).addGroup("features").append("type", 0).append("size", 3);
              list(vector.addGroup("indices"), 2);
              list(vector.addGroup("values"), 9.0);
            },
            row ->
                list(
                    row.append("id", 6L).addGroup("features").append("type", 1).addGroup("values"),
                    1.0,
                    2.0,
                    3.0));
    read(vectors).is("0|1|2", "5|6", 0, 0, 9, 1, 2, 3);
  }

  @Test
  void keepsTheIdsOfAVeryWideParquetOutput() throws IOException {
    List<String> ids =
        IntStream.rangeClosed(0, ParquetPart.MOST_COLUMNS).mapToObj(i -> "n" + i).toList();
    double[] values = new Random(1).doubles(ids.size()).toArray();
    TableWriter.at(path("s.parquet"), HADOOP)
        .writeSignals(
            "time",
            ids,
            TestSpark.context()
                .parallelize(
                    List.of(new LabelledSignals(List.of("t"), new Signals(ids.size(), values))),
                    2));
    read(path("s.parquet")).is(String.join("|", ids), "t", values);
  }
}
