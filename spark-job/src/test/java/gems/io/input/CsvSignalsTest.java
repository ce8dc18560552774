package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.io.fs.Limits;
import gems.io.table.Table;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import gems.quality.Precedent;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvSignalsTest extends Scratch {
  private static final double NAN = Double.NaN;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,a,é\n2024-01-01,1.5,2\n2024-01-02,-3,4000\n",
        "\ufefftime,a,é\r\n2024-01-01,1.5,2\r\n2024-01-02,-3,4e3",
        "time,a,é\r2024-01-01,1.5,2\r2024-01-02,\u22123,\"4,000\"\r\u001a",
        "sep=;\nZeit;a;é\n2024-01-01;1,5;2\n2024-01-02;-3;4.000\n;;\n;;\n",
        "Sensor export, week 1\n\nTIME\ta\té\n2024-01-01\t1.5\t+2\n\n2024-01-02\t-3\t4000\n",
        "Export,,,\nMade:,today,,\n,,,\nDate,a,,é\n2024-01-01,1.5,,2\n2024-01-02,-3,,4000\nTotal,-1.5,,4002\nSource: our sensors,,,\n",
        "\"\",\"time\",\"a\",\"é\"\n\"1\",\"2024-01-01\",\"1.5\",2\n\"2\",\"2024-01-02\",-3,4000\n",
        "Unnamed: 0,a,é,time\n0,1.5,2,2024-01-01\n1,-3,4000,2024-01-02\n",
        "\"a\" \"é\"\n\"2024-01-01\" 1.5 2\n\"2024-01-02\" -3 4000\n",
        "# made by a script\n# time,a,é\n2024-01-01,1.5,2\n# a remark\n2024-01-02,-3,4000\n",
        " time , a , é ,\n 2024-01-01 , 1.5 , 2 ,\ntime,a,é,\n 2024-01-02 , -3 , 4000\u00a0,\n",
        "```csv\ntime,a,é\n2024-01-01,1.5,2\n2024-01-02,-3,4000\n```\n",
        "time|a|é\n2024-01-01|1.5|2\n2024-01-02|-3|4000\n(2 rows)\n",
        "time,node,value\n2024-01-02,a,-3\n2024-01-01,a,1.5\n2024-01-01,é,2\n2024-01-02,é,4000\n",
        "Sensor ID;Timestamp;Speed (km/h)\na;2024-01-01;1,5\né;2024-01-01;2\na;2024-01-02;-3\né;2024-01-02;4000\n",
        "time,a,é\nUTC,°C,%\n2024-01-01,1.5,2\n2024-01-02,-3,4000\n",
        "Keys,,Values\ntime,node,value\n2024-01-01,a,1.5\n2024-01-01,é,2\n2024-01-02,a,-3\n2024-01-02,é,4000\n",
        "2024-01-01,2024-01-02,station\n1.5,-3,a\n2,4000,é\n",
        "node,2024-01-01,2024-01-02\na,1.5,-3\né,2,4000\nTotal,3.5,3997\n",
        ",2024-01-01,2024-01-02\na,1.5,-3\né,2,4000\n"
      })
  void readsFilesAsPeopleSaveThem(String text) {
    read(file("s.csv", text)).is("a|é", "2024-01-01|2024-01-02", 1.5, 2, -3, 4000);
  }

  @ParameterizedTest
  @CsvSource({"UTF-16LE,true", "UTF-16BE,false", "UTF-32LE,true", "windows-1252,false"})
  void readsOtherEncodings(String encoding, boolean marked) {
    byte[] bytes =
        ((marked ? "\ufeff" : "") + "id,Zürich,€\nx,1,2\n").getBytes(Charset.forName(encoding));
    read(file("s.csv.gz", bytes)).is("Zürich|€", "x", 1, 2);
    assertThat(logged.toString().contains("--encoding")).isEqualTo(encoding.startsWith("windows"));
  }

  @Test
  void flagsSettleWhatIsOpen() {
    String cyrillic = file("a.csv", "id,дом\nx,1\n".getBytes(Charset.forName("windows-1251")));
    read(
            cyrillic,
            with(
                new ReadOptions("cp1251", DecimalMark.UNKNOWN, null, null, null, List.of(), false),
                null))
        .is("дом", "x", 1);
    String grouped = file("b.csv", "a;b\n1,234;5\n");
    refusedAtOnce(grouped, "line 2, column 1", "--decimal");
    read(
            grouped,
            with(
                new ReadOptions(null, DecimalMark.COMMA, null, null, null, List.of(), false), null))
        .is("a|b", "0", 1.234, 5);
    read(
            grouped,
            with(
                new ReadOptions(null, DecimalMark.POINT, null, null, null, List.of(), false), null))
        .is("a|b", "0", 1234, 5);
    String bare = file("c.csv", "7,9\n3,4\n");
    refusedAtOnce(bare, "--no-header");
    read(bare, knowing("9", "7")).is("7|9", "0", 3, 4);
    ReadOptions headless =
        new ReadOptions(null, DecimalMark.UNKNOWN, null, null, false, List.of(), false);
    read(bare, with(headless, null)).is("0|1", "0|1", 7, 9, 3, 4);
    read(bare, with(headless, SignalOptions.Layout.COLUMNS)).is("0|1", "0|1", 7, 3, 9, 4);
  }

  @Test
  void missingCellsAreNeverZero() {
    String path = file("s.csv", "id,a,b,c\nx,,NA,0\ny,NaN,null,-999\nz,?,#N/A,-999.0\n");
    ReadOptions markers =
        new ReadOptions(null, DecimalMark.UNKNOWN, null, null, null, List.of("?", "-999"), false);
    read(path, with(markers, null)).is("a|b|c", "x|y|z", NAN, NAN, 0, NAN, NAN, NAN, NAN, NAN, NAN);
    read(file("l.csv", "time,node,value\n10,a,1\n9,b,2\n")).is("a|b", "9|10", NAN, 2, 1, NAN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      value = {
        "``!the file is empty",
        "time,a,b~!no rows",
        "time,a,b~~t1,1,2~t2,1,x~!line 4, column 3 ('b'): 'x' is not a finite number",
        "time,a,b~t1,1,inf~!line 2, column 3",
        "time,a,b~t1,1,1e999~!line 2, column 3",
        "time,a,b~t1,1,2 kg~t2,1,3 kg~t3,1,4 kg~!'2 kg' is not a finite number",
        "time,a,b~t1,1,2~t2,1~!line 3: has 2 cells",
        "time,a,b~t1,1,2~t2,1,2,3~t3,1,2~!line 3: has 4 cells",
        "time,a,b~t1,1,5,2,5~t2,1,5,2,5~!line 2: has 5 cells",
        "time,a,b~\"t1,1,2~t2,1,2~!line 2: the quote that opens cell 1 is never closed",
        "time,a,a~t1,1,2~!has the node 'a' twice",
        "time,a,~t1,1,2~!no id",
        "time;a;b~t1;1,5;2,5~t2;3,5;4.5~!another decimal mark",
        "2024-01-01,1,2~2024-01-02,3,4~!--no-header",
        "time,station,heat,wind~1,a,1,2~1,b,3,4~!--value-column",
        "k,a~1,5~2,3~3,9~4,1~5,5~6,3~7,9~8,1~!--label-column",
        "PK\3\4abc!damaged or cut short"
      })
  void refusesWhatTheHeadShowsBeforeSparkStarts(String text, String cause) {
    refusedAtOnce(file("bad.csv", text.replace('~', '\n')), "bad.csv", cause);
  }

  @Test
  void aStrayByteDoesNotSpoilTheOtherLetters() {
    byte[] bytes = "é,ü\n1,2\n3,4?\n".getBytes(StandardCharsets.UTF_8);
    bytes[bytes.length - 2] = (byte) 0xe9;
    refusedAtOnce(file("s.csv", bytes), "line 3", "not UTF-8");
  }

  @Test
  void saysWhatItSkips() {
    read(file("s.csv", "travel_time_1,travel_time_2\nmin,min\n1,2\n,\n3,4\nTotal,6\n"))
        .is("travel_time_1|travel_time_2", "0|1", 1, 2, 3, 4);
    assertThat(logged.toString())
        .contains("line 2 has no numbers", "line 4: a row of empty cells", "'Total'");
  }

  @Test
  void saysSoOfAnEmptyRowBeforeAGapToo() {
    read(file("s.csv", "a,b,c\n1,2,3\n,,\n,4,5\n6,7,8\n"));
    assertThat(logged.toString()).contains("line 3: a row of empty cells");
  }

  @Test
  void refusesTwoValuesForOneCell() {
    refusedLater(
        file("l.csv", "time,node,value\n1,a,1\n1,b,2\n1,a,3\n"), "'a' has two values at '1'");
    refusedLater(
        file("c.csv", "node,s1,s2\na,1,2\na,3,4\n"),
        "line 3, column 1 ('node'): the node 'a' has a second row");
  }

  @Test
  void matchesNodesByIdAsText() {
    SignalSource source =
        open(file("s.csv", "time,007,\"a,\"\"b\"\"\",x.y\nt,1,2,3\n"), SignalOptions.DEFAULT);
    Read.of(source.alignedTo(List.of("x.y", "007", "a,\"b\""), Precedent.NONE))
        .is("x.y|007|a,\"b\"", "t", 3, 1, 2);
    assertThatThrownBy(() -> source.alignedTo(List.of("x.y", "7", "a,\"b\""), Precedent.NONE))
        .hasMessageContainingAll("s.csv: '007'", "Only in the model: '7'");
  }

  @Test
  void knownIdsTellTheLayout() {
    read(file("d.csv", "Sensor (1),Sensor (2)\n1,2\n")).is("Sensor (1)|Sensor (2)", "0", 1, 2);
    read(file("a.csv", "when,t,id\n5,1,2\n"), knowing("id", "t")).is("t|id", "5", 1, 2);
    read(file("b.csv", "id,u,v,w\n11,1,2,3\n12,4,5,6\n"), knowing("11", "12"))
        .is("11|12", "u|v|w", 1, 4, 2, 5, 3, 6);
    read(file("c.csv", "t,which,speed\n1,11,5\n1,12,6\n"), knowing("11", "12"))
        .is("11|12", "1", 5, 6);
  }

  @Test
  void readsAnotherColumnAsLabels() {
    SignalSource source =
        open(
            file(
                "s.csv",
                "date,time,a,b,sky\n1/2/2024,8:00,1,2,sun\n1/2/2024,9:00,3,4,rain\n1/2/2024,10:00,5,6,sun\n"),
            SignalOptions.DEFAULT);
    assertThat(source.labels()).containsExactly("1/2/2024 8:00", "1/2/2024 9:00", "1/2/2024 10:00");
    read(
            path("s.csv"),
            new SignalOptions(
                ReadOptions.DEFAULT, null, "sky", null, null, false, List.of("a", "b"), true))
        .is("a|b", "sun|rain|sun", 1, 2, 3, 4, 5, 6);
    assertThat(logged.toString()).contains("'sky' left out");
  }

  @Test
  void readsFoldersAndGlobsInNaturalOrder() {
    file("my data [1]/day10.csv.gz", "b;a\n6;5\n");
    file("my data [1]/day2.csv", "a,b\n1,2\n3,4\n");
    file("my data [1]/_SUCCESS", "");
    file("my data [1]/README.md", "notes");
    read(path("my data [1]")).is("a|b", "0|1|2", 1, 2, 3, 4, 5, 6);
    read(path("my*/day1*")).is("b|a", "0", 6, 5);
    read(folder.resolve("my data [1]/day2.csv").toUri().toString()).is("a|b", "0|1", 1, 2, 3, 4);
    read(file("at 12:30.csv", "a\n1\n")).is("a", "0", 1);
    file("my data [1]/day3.csv", "a,c\n1,2\n");
    refusedAtOnce(path("my data [1]"), "day3.csv", "'c'", "'b'");
    refusedAtOnce(path("none*.csv"), "no file matches");
    refusedAtOnce(path("none.csv"), "no such file");
  }

  @Test
  void splitsALargeFileWithoutLosingARow() {
    StringBuilder text = new StringBuilder("a,b\r\n");
    int rows = 120_000;
    IntStream.range(0, rows).forEach(i -> text.append(i % 7).append(',').append(i).append("\r\n"));
    SignalSource source = open(file("s.csv", text.toString()), SignalOptions.DEFAULT);
    assertThat(source.signals().glom().map(List::size).collect())
        .hasSizeGreaterThan(1)
        .containsOnly(1);
    Read read = Read.of(source);
    assertThat(read.labels().equals(Table.numbered(rows))).isTrue();
    assertThat(IntStream.range(0, rows).filter(i -> read.values()[2 * i + 1] != i)).isEmpty();
    refusedLater(file("late.csv", text + "1,oops\r\n"), "late.csv, line 120002, column 2 ('b')");
    refusedLater(
        file("code.csv", (text + "é,1\r\n").getBytes(StandardCharsets.ISO_8859_1)),
        "line 120002",
        "--encoding");
  }

  @Test
  void dealsALargeGzipFileIntoBoundedBlocks() {
    int width = 4096;
    int rows = 2 * Limits.blockRows(width) + 5;
    StringBuilder text =
        new StringBuilder("id,").append(String.join(",", Table.numbered(width))).append('\n');
    IntStream.range(0, rows)
        .forEach(
            i ->
                text.append("s")
                    .append(i)
                    .append(",0".repeat(width - 1))
                    .append(',')
                    .append(i)
                    .append('\n'));
    List<String> seen =
        open(file("s.csv.gz", text.toString()), SignalOptions.DEFAULT)
            .blocks()
            .map(
                block ->
                    block.labels().get(0)
                        + ":"
                        + block.signals().count()
                        + ":"
                        + block.signals().row(0)[width - 1])
            .collect();
    assertThat(seen).containsExactly("s0:1024:0.0", "s1024:1024:1024.0", "s2048:5:2048.0");
  }
}
