package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.io.input.SignalOptions.Layout;
import gems.io.text.DecimalMark;
import gems.io.text.ReadOptions;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tables that could be taken for another layout are read rightly, or refused with a way out. */
class LayoutRuleTest extends Scratch {
  private static final double NAN = Double.NaN;

  private final Random random = new Random(5);

  private static String hour(int step) {
    return LocalDateTime.of(2024, 1, 1, 0, 0).plusHours(step).toString();
  }

  private static String lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).collect(Collectors.joining("\n", "\n", "\n"));
  }

  private String table(String header, int rows, IntFunction<String> line) {
    return file("t.csv", header + lines(rows, line));
  }

  private String text(String lines) {
    return file("t.csv", lines.replace('~', '\n'));
  }

  private static SignalOptions flags(Layout layout, String label, String node, String value) {
    return new SignalOptions(
        ReadOptions.DEFAULT, layout, label, node, value, false, List.of(), false);
  }

  private static SignalOptions rules(String ignored, String where, RowRules.Merge merge) {
    RowRules rules = new RowRules(ignored == null ? List.of() : List.of(ignored), where, merge);
    return new SignalOptions(
        ReadOptions.DEFAULT, null, null, null, null, false, List.of(), false, rules);
  }

  private String noise(int cells) {
    return random.ints(cells, 100, 300).mapToObj(i -> "," + i / 10.0).collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource({"600,node", "30000,node", "50,time", "3000,none"})
  void findsNumericIdsInAnyOrderOfRows(int hours, String order) {
    List<String> rows = new ArrayList<>();
    for (int i = 0; i < 4 * hours; i++) {
      int zone = order.equals("time") ? i % 4 : i / hours;
      int step = order.equals("time") ? i / 4 : i % hours;
      rows.add(hour(step) + "," + (step == 7 ? 50 + zone : random.nextInt(9)) + "," + 3 * zone);
    }
    if (order.equals("none")) {
      Collections.shuffle(rows, random);
    }
    String path = table("pickup_hour,rides,pickup_zone", rows.size(), rows::get);
    for (Layout layout : new Layout[] {null, Layout.LONG}) {
      Read read = read(path, flags(layout, null, null, null));
      assertThat(read.ids()).containsExactlyInAnyOrder("0", "3", "6", "9");
      assertThat(read.labels()).hasSize(hours);
      assertThat(read.values()[7 * 4 + read.ids().indexOf("6")]).isEqualTo(52);
    }
  }

  @Test
  void refusesALongTableWithSeveralValuesAndGivesBothWays() {
    String path =
        table("when,plot,heat,wind", 60, i -> hour(i / 3) + "," + (11 + i % 3) + noise(2));
    refusedAtOnce(
        path, "--node-column plot", "'heat', 'wind'", "--layout wide --label-column when,plot");
    assertThat(read(path, flags(null, null, "plot", "wind")).ids())
        .containsExactly("11", "12", "13");
    assertThat(read(path, flags(Layout.WIDE, "when,plot", null, null)).labels())
        .startsWith("2024-01-01T00:00 / 11");
    refusedAtOnce(
        table("date,city,low,high", 40, i -> hour(i % 20) + (i < 20 ? ",Ayr" : ",Ely") + noise(2)),
        "--node-column city");
  }

  @Test
  void refusesOutcomesThatAreNoNetwork() {
    refusedAtOnce(
        table("time,a,b", 40, i -> hour(i / 4) + noise(2)), "its times repeat", "--layout wide");
    refusedAtOnce(
        table("time,probe,v", 40, i -> hour(i) + "," + i / 10 + noise(1)),
        "'probe' may hold the ids");
    refusedAtOnce(
        table("time,city,v", 40, i -> hour(i) + (i % 2 == 0 ? ",Ayr" : ",Ely") + noise(1)),
        "'city' may hold the ids");
    refusedAtOnce(table("k,m,v", 40, i -> i / 4 + "," + i % 4 + noise(1)), "'k', 'm' together");
    assertThat(read(path("t.csv"), flags(Layout.WIDE, null, null, null)).ids()).hasSize(3);
  }

  @Test
  void joinsTheCoordinatesOfAGrid() {
    read(text("time,lat,lon,t2m~1,50.5,0,1~1,50.5,1,2~1,51,0,3~2,50.5,0,4~2,50.5,1,5~2,51,0,6"))
        .is("50.5/0|50.5/1|51/0", "1|2", 1, 2, 3, 4, 5, 6);
  }

  @Test
  void stillReadsWideTablesThatOnlyResembleLongOnes() {
    String counts =
        table(
            "date,north,mill,park",
            480,
            i ->
                LocalDate.ofEpochDay(i / 24)
                    + ","
                    + random.nextInt(40)
                    + ","
                    + random.nextInt(2)
                    + ",0");
    assertThat(read(counts).ids()).containsExactly("north", "mill", "park");
    String shifts =
        table(
            "date,shift,s1,s2,s3",
            40,
            i -> LocalDate.ofEpochDay(i / 2) + (i % 2 == 0 ? ",early" : ",late") + noise(3));
    assertThat(read(shifts).ids()).containsExactly("s1", "s2", "s3");
    String years = table("time,2001,2002,2003,2004", 9, i -> hour(i) + noise(4));
    assertThat(read(years).ids()).containsExactly("2001", "2002", "2003", "2004");
  }

  @Test
  void leavesOutNumbersThatDescribeARow() {
    String path =
        table(
            "No,time,a,b,c,weekday,run_id,unix",
            32,
            i ->
                i
                    + ","
                    + hour(i)
                    + noise(3)
                    + ","
                    + i / 24
                    + ","
                    + (7 + i / 16)
                    + ","
                    + (1704067200 + 3600 * i));
    assertThat(read(path).ids()).containsExactly("a", "b", "c");
    assertThat(logged.toString()).contains("'No', 'weekday', 'run_id', 'unix' left out");
    assertThat(read(table("a,b,c,step", 9, i -> noise(3).substring(1) + "," + 5 * i)).labels())
        .startsWith("0", "5");
    assertThat(read(table("w,a,b,c", 9, i -> 1704067200 + i * i + noise(3))).labels())
        .startsWith("1704067200");
    String batches = table("time,a,b,c,d,lot", 48, i -> hour(i) + noise(4) + "," + i / 12);
    read(batches);
    assertThat(logged.toString()).contains("--ignore-columns lot");
    assertThat(read(batches, rules("lot", null, null)).ids()).containsExactly("a", "b", "c", "d");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "year,month,day,hour!2024,1,1,0!2024,1,2,23!2024-01-01T00:00|2024-01-02T23:00",
        "YY,MM,DD,hh,mm!96,12,31,7,50!24,2,29,0,0!1996-12-31T07:50|2024-02-29T00:00",
        "Day,Month,Year!1,Jan,2024!2,February,2024!2024-01-01|2024-02-02",
        "YEAR,DOY!2023,365!2024,60!2023-12-31|2024-02-29",
        "year,month!2023,12!2024,1!2023-12|2024-01",
        "date,hour!2024-01-01,1!2024-01-01,24!2024-01-01T01:00|2024-01-02T00:00",
        "date,hour!2024-01-01 00:00:00,0!2024-01-01 00:00:00,5!2024-01-01T00:00|2024-01-01T05:00",
        "date,time!20240101,0!20240101,1330!2024-01-01T00:00|2024-01-01T13:30",
        "date,hr!13/1/2024,7!13/1/2024,8!13/1/2024 07:00|13/1/2024 08:00",
        "Date,Time!13/1/2024,18.00.00!13/1/2024,19.00.00!13/1/2024 18.00.00|13/1/2024 19.00.00",
        "time,hour!2024-01-01T07:30,7!2024-01-01T08:30,8!2024-01-01T07:30|2024-01-01T08:30"
      })
  void joinsATimeInSeveralColumns(String header, String first, String second, String labels) {
    read(text("%s,a,b,c~%s,1,2,3~%s,4,5,6".formatted(header, first, second)))
        .is("a|b|c", labels, 1, 2, 3, 4, 5, 6);
    read(text("%s,node,value~%s,a,1~%2$s,b,2~%s,a,3".formatted(header, first, second)))
        .is("a|b", labels, 1, 2, 3, NAN);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "3/1/21,3/2/21,3/3/21,3/4/21",
        "1990,1995,2000,2005",
        "2020-01,2020-02,2020-03,2020-04",
        "2020Q1,2020Q2,2020Q3,2020Q4",
        "20200130,20200131,20200201,20200202",
        "X1.22.20,X1.23.20,X1.24.20,X1.25.20"
      })
  void besideColumnsOfDatesNumbersDescribeTheNode(String dates) {
    read(text(
            "UID,code3,Admin2,Lat,Long_,Population,"
                + dates
                + ",Total~9001,555,A,40.6,-89.6,62000,0,0,0,0,0~9002,555,B,40.9,-89.0,15000,1,2,3,4,10"))
        .is("9001|9002", dates.replace(',', '|'), 0, 1, 0, 2, 0, 3, 0, 4);
    assertThat(logged.toString())
        .contains("'code3', 'Admin2', 'Lat', 'Long_', 'Population', 'Total'");
  }

  @Test
  void placesMakeRowsNodesAndBareYearsAreLeftToTheUser() {
    read(text("name,lat,lon,height,t1,t2~a,1,2,70,3,4~b,5,6,90,7,8"))
        .is("a|b", "t1|t2", 3, 7, 4, 8);
    refusedAtOnce(
        text("id,2001,2002,2003,2004~a,1,2,3,4~b,5,6,7,8"), "--layout columns", "--layout wide");
    read(text("station,grade,t1,t2,t3,t4~a,9,1,2,3,4"));
    assertThat(logged.toString()).contains("--ignore-columns grade");
  }

  @Test
  void joinsAnIdInTwoColumnsUnlessTheyCross() {
    String dates = ",3/1/21,3/2/21,3/3/21";
    read(text(
            "Province/State,Country/Region,Lat,Long"
                + dates
                + "~,Aland,1,2,1,2,3~North,Cyra,1,3,4,5,6~South,Cyra,2,3,7,8,9"))
        .is("Aland|North/Cyra|South/Cyra", "3/1/21|3/2/21|3/3/21", 1, 4, 7, 2, 5, 8, 3, 6, 9);
    String crossed =
        text("country,kind" + dates + "~A,gdp,1,2,3~A,debt,0,0,0~B,gdp,4,5,6~B,debt,0,0,0");
    refusedLater(
        crossed, "'A' has a second row", "--where \"kind = 'gdp'\"", "--node-column country,kind");
    assertThat(read(crossed, rules(null, "kind = 'gdp'", null)).values())
        .containsExactly(1, 4, 2, 5, 3, 6);
    assertThat(read(crossed, flags(null, null, "country,kind", null)).ids())
        .startsWith("A/gdp", "A/debt");
  }

  @Test
  void saysWhatDiffersBetweenTwoRowsForOneCell() {
    String path =
        text(
            "city,location,date,parameter,value~T,a,1,pm25,39~T,b,1,pm25,7~T,a,1,no2,1~T,b,1,no2,");
    refusedLater(
        path,
        "line 4",
        "line 2",
        "'parameter' ('pm25' and 'no2')",
        "--where \"parameter = 'pm25'\"",
        "--merge-repeats");
    read(path, rules(null, "parameter = 'pm25' and `city` = T", null)).is("a|b", "1", 39, 7);
    read(path, rules(null, null, RowRules.Merge.MEAN)).is("a|b", "1", 20, 7);
    read(path, rules(null, null, RowRules.Merge.SUM)).is("a|b", "1", 40, 7);
    assertThatThrownBy(() -> open(path, rules(null, "parameter = 'o3'", null)))
        .hasMessageContaining("no row meets --where");
    assertThatThrownBy(() -> open(path, rules(null, "city = T or value = 1", null)))
        .hasMessageContaining("`T`");
  }

  @Test
  void takesTheNodeFromThePathWhereFilesShareTheirTimes() {
    for (int i = 0; i < 4; i++) {
      String rows = lines(2, step -> hour(step) + "," + step);
      file(
          "hive/sensor=s%20" + i / 2 + "/day=" + i % 2 + "/part-0.csv",
          "time,value" + rows.replace("-01T", "-0" + (1 + i % 2) + "T"));
      file("flat/s" + i + ".csv.gz", "time,value" + rows);
      file("many/s" + i + ".csv", "time,heat,wind" + rows.replace(":00,", ":00,7,"));
      file("days/" + i + ".csv", "time,heat,wind\n" + hour(i) + ",1,2\n");
    }
    assertThat(read(path("hive")).ids()).containsExactly("s 0", "s 1");
    assertThat(read(path("hive")).labels()).hasSize(4);
    assertThat(read(path("flat")).ids()).containsExactly("s0", "s1", "s2", "s3");
    refusedAtOnce(path("many"), "--node-column file and --value-column", "--layout wide");
    assertThat(read(path("many"), flags(null, null, "file", "wind")).values())
        .containsExactly(0, 0, 0, 0, 1, 1, 1, 1);
    assertThat(read(path("days")).ids()).containsExactly("heat", "wind");
  }

  @Test
  void readsUnevenRowsWhereNoNeededValueCanHaveMoved() {
    read(text("id;a;b;none~x;1;2;~y;3;4~z;5;6"))
        .is("a|b|none", "x|y|z", 1, 2, NAN, 3, 4, NAN, 5, 6, NAN);
    assertThat(logged.toString()).contains("line 3 ends before the column 'none', like 1 more");
    read(text("time,node,value,remark~1,a,1,fine~1,b,2")).is("a|b", "1", 1, 2);
    read(text("id,a,b~x,1,2,<- checked~y,3,4~z,5,6,,7~w,8,9"))
        .is("a|b", "x|y|z|w", 1, 2, 3, 4, 5, 6, 8, 9);
    assertThat(logged.toString()).contains("line 2 has a cell without a column, '<- checked'");
    read(text("id,a,b,,~x,1,2,,* new~y,3,4,,")).is("a|b", "x|y", 1, 2, 3, 4);
    refusedAtOnce(text("id,a,b,~x,1,2,3~y,3,4,"), "--ignore-columns 4");
    String path = text("id,a,b~x,1,2~y,3~z,5,6,7~w,8,9");
    refusedAtOnce(path, "line 3: has 2 cells", "--ragged");
    ReadOptions ragged =
        new ReadOptions(null, DecimalMark.UNKNOWN, null, null, null, List.of(), false, true, false);
    read(path, with(ragged, null)).is("a|b", "x|y|z|w", 1, 2, 3, NAN, 5, 6, 8, 9);
  }
}
