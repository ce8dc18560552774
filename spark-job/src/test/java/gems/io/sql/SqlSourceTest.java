package gems.io.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.STRING;

import gems.data.BadInputException;
import gems.data.Log;
import gems.io.input.RowRules;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.output.TableWriter;
import gems.io.table.Selection;
import gems.io.text.ReadOptions;
import gems.spark.TestSpark;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;

class SqlSourceTest extends Scratch {
  private static final String TIME =
      "timestamp_ntz'2024-01-01' + make_dt_interval(0, cast(id as int)) as time";

  private final SparkSession sql = SqlSource.session(TestSpark.context());

  private static SignalSource open(String path, String format, String where) {
    SignalOptions options =
        new SignalOptions(
            ReadOptions.DEFAULT,
            null,
            null,
            null,
            null,
            false,
            List.of(),
            false,
            new RowRules(List.of(), where, null));
    return SignalSource.open(
        path, Selection.DEFAULT.in(format), options, HADOOP, TestSpark::context, Log.SILENT);
  }

  private static void refused(String path, String format, String where, String... parts) {
    assertThatThrownBy(() -> open(path, format, where))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(parts);
  }

  @Test
  void takesPartitionsAsColumnsAndNeverOpensThoseRuledOut() throws IOException {
    sql.range(0, 4, 1, 1)
        .selectExpr("id * id as `a.b`", "nullif(-id, -3) as c", TIME, "id % 2 as region")
        .write()
        .partitionBy("region")
        .orc(path("t"));
    Read.of(open(path("t"), "orc", null))
        .is(
            "a.b|c",
            "2024-01-01T00:00|2024-01-01T01:00|2024-01-01T02:00|2024-01-01T03:00",
            0,
            0,
            1,
            -1,
            4,
            -2,
            9,
            Double.NaN);
    file("t/region=2/part-9.orc", "not ORC");
    Read.of(open(path("t"), "orc", "region < 1 and `a.b` > 0"))
        .is("a.b|c", "2024-01-01T02:00", 4, -2);
    refused(path("t"), "orc", "regoin = 1", "`regoin`", "`region`");
    refused(path("t"), "orc", "region = 7", "no row meets");
    refused(path("t"), "nosuch", null, "nosuch", "--packages");
  }

  @Test
  void readsLongParquetThatIsPartitionedByNode() {
    sql.range(0, 2, 1, 1)
        .selectExpr(TIME, "stack(3, 'n', id, 's', id + 5, 'x', id) as (sensor, value)")
        .write()
        .partitionBy("sensor")
        .parquet(path("t"));
    Read.of(open(path("t"), null, "sensor <> 'x'"))
        .is("n|s", "2024-01-01T00:00|2024-01-01T01:00", 0, 5, 1, 6);
    sql.read()
        .parquet(path("t"))
        .selectExpr("time", "'n' as sensor", "value")
        .createOrReplaceTempView("twice");
    assertThatThrownBy(() -> Read.of(open("table:twice", null, null)))
        .hasMessageContaining("--merge-repeats");
    file("t/_delta_log/0.json", "{}");
    refused(path("t"), "parquet", null, "Delta Lake");
    refused("table:parquet.`" + path("t") + "`", null, null, "Delta Lake");
  }

  @Test
  void takesAListOfEqualitiesAlikeFromFilesAndFromSpark() {
    sql.range(0, 4, 1, 1)
        .selectExpr(
            TIME,
            "id * 1.5d as a",
            "7d as b",
            "date_add(date'2024-03-01', int(id % 2)) as `day-of`",
            "if(id < 2, 'pm25', \"it's\") as kind")
        .createOrReplaceTempView("kinds");
    sql.table("kinds").write().partitionBy("kind").parquet(path("t"));
    sql.table("kinds").write().parquet(path("plain"));
    for (String source : List.of("table:kinds", path("t"), path("plain"))) {
      for (String where :
          List.of("kind=pm25 and a=1.5", "5 == \"pm25\" AND day-of = 2024-03-02 and a = 1.50")) {
        assertThat(open(source, null, where).labels())
            .singleElement(STRING)
            .contains("2024-01-01T01:00");
      }
      assertThat(open(source, null, "kind = 'it''s'").labels()).hasSize(2);
      assertThat(open(source, null, "upper(kind) = 'PM25' and kind = 'pm25'").labels()).hasSize(2);
    }
    String csv = file("s.csv", "time,a,b\n2024-01-31,1,1\n2024-02-01,2,3\n");
    Read.of(open(csv, null, "month(time) = 2")).is("a|b", "2024-02-01", 2, 3);
    Read.of(open(csv, null, "a = b")).is("a|b", "2024-01-31", 1, 1);
  }

  @Test
  void cutsAndOrdersRowsWhateverTheSourcesPartitions() {
    int rows = 2500;
    for (int partitions : new int[] {1, 3}) {
      sql.range(0, rows, 1, partitions)
          .selectExpr(rows - 1 + " - id as step", "array_repeat(float(id), 255) as cells")
          .createOrReplaceTempView("wide");
      SignalSource source = open("table:wide", null, null);
      assertThat(source.signals().map(block -> block.count()).collect())
          .containsExactly(1024, 1024, 452);
      assertThat(
              source
                  .signals()
                  .flatMap(
                      block ->
                          IntStream.range(0, block.count())
                              .mapToObj(i -> (int) block.row(i)[254])
                              .iterator())
                  .collect())
          .isEqualTo(IntStream.range(0, rows).mapToObj(i -> rows - 1 - i).toList());
    }
    refused("table:absent", null, null, "table:absent", "cannot be found");
  }

  @Test
  void keepsTheFilesOrderAndTheVectorsNamesWithoutLabels() {
    new VectorAssembler()
        .setInputCols(new String[] {"y", "x"})
        .setOutputCol("features")
        .transform(sql.range(0, 3, 1, 3).selectExpr("7 - id as x", "id as y"))
        .select("features")
        .write()
        .parquet(path("t"));
    Read.of(open(path("t"), "parquet", null)).is("y|x", "0|1|2", 0, 7, 1, 6, 2, 5);
  }

  @Test
  void filtersOurOwnReadersRowsBySql() {
    String path =
        file(
            "s.csv",
            "a title\ntime;level;a;b\n01.03.2024 07:00;2;1,5;2\n02.03.2024 07:00;2;3;\n02.03.2024 07:00;1;4;4\n03.03.2024 07:00;2;9;1\n");
    Read.of(open(path, null, "time >= '2024-03-02' and level = 2 and a between 0 and 5"))
        .is("a|b", "02.03.2024 07:00", 3, Double.NaN);
    refused(path, null, "c > 1", "`c`");
    refused(path, null, "rand() > 0.5", "each row alone");
  }

  @Test
  void replacesTheRowsOfATableAndNothingElse() throws IOException {
    SignalSource source = open(file("s.csv", "time,b,a\n2024-01-01T07:00,1.5,\n"), null, null);
    sql.sql("create database results location '" + path("results") + "'");
    try {
      sql.sql("create table results.kept (a double, b float, time timestamp_ntz) using parquet");
      sql.sql("create table results.whole (a int, b int, time string) using parquet");
      for (String name : List.of("new", "new", "kept")) {
        TableWriter.at("table:results." + name, HADOOP).writeSignals(source, source.blocks());
      }
      read("table:results.new").is("b|a", "2024-01-01T07:00", 1.5, Double.NaN);
      assertThatThrownBy(
              () ->
                  TableWriter.at("table:results.kept", HADOOP)
                      .writeSignals(
                          source,
                          source
                              .blocks()
                              .filter(
                                  block -> {
                                    throw new BadInputException("planned");
                                  })))
          .hasMessageContaining("planned");
      SignalSource kept = open("table:results.kept", null, null);
      Read.of(kept).is("a|b", "2024-01-01T07:00", Double.NaN, 1.5);
      assertThatThrownBy(() -> TableWriter.at("table:KEPT", HADOOP).apartFrom(kept))
          .hasMessageContaining("also the input");
      assertThatThrownBy(
              () ->
                  TableWriter.at("table:results.whole", HADOOP)
                      .writeSignals(source, source.blocks()))
          .hasMessageContaining("cannot hold");
    } finally {
      sql.sql("drop database results cascade");
    }
  }
}
