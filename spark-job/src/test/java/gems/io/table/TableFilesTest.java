package gems.io.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.Log;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.spark.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableFilesTest extends Scratch {
  /** As Google's connector, which never has bytes available. */
  public static final class Cloud extends RawLocalFileSystem {
    static final List<String> OPENED = new CopyOnWriteArrayList<>();

    @Override
    public URI getUri() {
      return URI.create("cloud:///");
    }

    @Override
    public FSDataInputStream open(org.apache.hadoop.fs.Path path, int buffer) throws IOException {
      OPENED.add(path.getName());
      return new FSDataInputStream(super.open(path, buffer)) {
        @Override
        public int available() {
          return 0;
        }
      };
    }
  }

  private SignalSource inCloud(String name) {
    Configuration hadoop = new Configuration(HADOOP);
    hadoop.set("fs.cloud.impl", Cloud.class.getName());
    return SignalSource.open(
        "cloud://" + path(name), SignalOptions.DEFAULT, hadoop, TestSpark::context, Log.SILENT);
  }

  private byte[] gzip(String text) throws IOException {
    return Files.readAllBytes(Path.of(file("member.gz", text)));
  }

  @Test
  void readsEveryMemberOfAGzipFile() throws IOException {
    ByteArrayOutputStream members = new ByteArrayOutputStream();
    members.write(gzip("a,b\n"));
    for (int i = 0; i < 100; i++) {
      members.write(gzip(i * i + ",1\n"));
    }
    file("padded.csv", Arrays.copyOf(members.toByteArray(), members.size() + 100));
    assertThat(Read.of(inCloud("padded.csv")).values()).hasSize(200).endsWith(99 * 99, 1);
    file("cut.csv", ArrayUtils.addAll(members.toByteArray(), Arrays.copyOf(gzip("1,1\n"), 5)));
    assertThatThrownBy(() -> inCloud("cut.csv")).hasMessageContaining("damaged or cut short");
  }

  @Test
  void opensEachRemoteFileOnceBeforeSparkStarts() {
    List<String> names = IntStream.range(0, 40).mapToObj(day -> "day" + day + ".csv.gz").toList();
    names.forEach(name -> file("days/" + name, "time,a,b\n" + name + ",1,2\n"));
    Cloud.OPENED.clear();
    SignalSource source = inCloud("days");
    assertThat(Cloud.OPENED).containsExactlyInAnyOrderElementsOf(names);
    assertThat(source.labels()).isEqualTo(names);
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/00000000000000000000.json, Delta Lake",
    ".hoodie/hoodie.properties, Hudi",
    "metadata/00001-7c1.metadata.json, Iceberg",
    "snapshot/snapshot-1, Paimon",
    "_spark_metadata/0, Spark stream"
  })
  void neverReadsATableFormatAsPlainFiles(String marker, String name) {
    String part = file("lake/t/day=1/part-0.csv", "a,b\n1,2\n");
    file("lake/t/" + marker, "{}");
    for (String way : List.of("lake", "lake/t", "lake/t/day=1", "lake/t/*", "lake/*/*/part-*")) {
      refusedAtOnce(path(way), name, path("lake/t"));
    }
    read(part).is("a|b", "0", 1, 2);
  }

  @Test
  void refusesFoldersThatOnlyTheirEngineCanRead() {
    file("acid/delta_0000001_0000001_0000/bucket_00000", "a\n1\n");
    refusedAtOnce(path("acid"), "transactional table");
    file("dbio/_committed_11", "{}");
    file("dbio/part-00000-tid-11-c000.csv", "a\n1\n");
    read(path("dbio")).is("a", "0", 1);
    file("dbio/part-00000-tid-12-c000.csv", "a\n1\n");
    refusedAtOnce(path("dbio"), "transactional table");
    file("store/.zgroup", "{}");
    refusedAtOnce(path("store"), "Zarr", "open_zarr");
  }

  @Test
  void readsFoldersThatOnlyResembleATable() {
    file("plain/metadata/part-0.csv", "a\n1\n");
    file("plain/snapshot/part-0.csv", "a\n2\n");
    read(path("plain")).is("a", "0|1", 1, 2);
  }

  @Test
  void takesVectorAssemblersNamesAndPassesEmptyParts() {
    Dataset<Row> rows =
        SparkSession.builder()
            .sparkContext(TestSpark.context().sc())
            .getOrCreate()
            .range(0, 4, 1, 2)
            .where("id > 1")
            .selectExpr("id", "id * 2 as north", "id * 3 as south");
    new VectorAssembler()
        .setInputCols(new String[] {"south", "north"})
        .setOutputCol("features")
        .transform(rows)
        .select("id", "features")
        .write()
        .parquet(path("v"));
    assertThat(folder.resolve("v")).isDirectoryContaining("glob:**/part-00001*");
    read(path("v")).is("south|north", "2|3", 6, 4, 9, 6);
    Read.of(open(path("v"), SignalOptions.DEFAULT.knowing(List.of("0", "1"), true)))
        .is("0|1", "2|3", 6, 4, 9, 6);
    refusedAtOnce(path("v/part-00000*"), "no rows");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "(lp0\\n(lp1\\nVs00\\n|pickle|read_pickle",
        "\\200\\4\\225\\20\\0|pickle|read_pickle",
        "GRIB\\0\\0\\0\\2|GRIB|grib_to_netcdf",
        "ARROW1\\0\\0|Feather|read_feather",
        "MATLAB 5.0 MAT-file|MATLAB|loadmat",
        "SQLite format 3\\0|SQLite|sqlite3",
        "BZh51AY&SY|bzip2|bzip2 -dc",
        "{\\n  \"type\": \"FeatureCollection\"|GeoJSON|ogr2ogr",
        "{\"a\":1}\\n{\"a\":2}|JSON Lines|lines=True",
        "[\\n {\"a\":1}]|JSON|read_json",
        "<!DOCTYPE html>|web page|read_html"
      })
  void namesOtherFormatsWithALineThatConvertsThem(String start, String name, String tool) {
    String path = file("data", start.translateEscapes().getBytes(StandardCharsets.ISO_8859_1));
    refusedAtOnce(path, name, tool, "'" + path + "'");
  }

  @Test
  void readsTextThatBeginsAsOtherFormatsDo() {
    for (String id : List.of("ORC", "ORCA", "GRIB", "CDF", "PAR1", "BZh", "PK", "Obj", "[a]")) {
      read(file("s.csv", id + ",b\n1,2\n")).is(id + "|b", "0", 1, 2);
    }
  }
}
