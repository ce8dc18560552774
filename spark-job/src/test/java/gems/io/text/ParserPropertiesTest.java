package gems.io.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.univocity.parsers.csv.CsvParser;
import com.univocity.parsers.csv.CsvParserSettings;
import gems.data.BadInputException;
import gems.data.Log;
import gems.io.fs.Location;
import gems.io.input.Scratch;
import gems.io.input.SignalOptions;
import gems.io.input.SignalSource;
import gems.io.output.CsvOutput;
import gems.io.table.NpyTable;
import gems.io.table.Table;
import gems.io.table.TableFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class ParserPropertiesTest {
  @Provide
  Arbitrary<List<List<String>>> tables() {
    return Arbitraries.strings()
        .withChars("a1é ,;\"'\\\n\r\t=+-@#")
        .ofMaxLength(5)
        .list()
        .ofSize(3)
        .list()
        .ofMinSize(1)
        .ofMaxSize(5);
  }

  private static byte[] written(List<List<String>> table) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new CsvOutput(false).write(table.stream().map(List::toArray).iterator(), out);
    return out.toByteArray();
  }

  @Property(seed = "1", tries = 1000)
  void textSurvivesARoundTripAndUnivocityReadsTheSame(@ForAll("tables") List<List<String>> table)
      throws IOException {
    byte[] bytes = written(table);
    List<List<String>> cells = new ArrayList<>();
    try (RecordScanner records =
        new RecordScanner(null, new ByteArrayInputStream(bytes), 0, ',', true)) {
      while (records.next()) {
        cells.add(records.texts());
      }
    }
    assertThat(cells.stream().map(row -> row.stream().map(CellText::unguarded).toList()))
        .isEqualTo(table);
    assertThat(cells.stream().flatMap(List::stream))
        .noneMatch(cell -> cell.matches("(?s)[-=+@\t\r].*") && !cell.matches("[-+]1+"));
    CsvParserSettings settings = new CsvParserSettings();
    settings.setNullValue("");
    settings.setInputBufferSize(1024);
    settings.setReadInputOnSeparateThread(false);
    settings.setNormalizeLineEndingsWithinQuotes(false);
    assertThat(
            new CsvParser(settings)
                .parseAll(new StringReader(new String(bytes, StandardCharsets.UTF_8))).stream()
                    .map(List::of))
        .isEqualTo(cells);
  }

  @Property(seed = "2", tries = 60)
  void anyCutOfAFileGivesEachRowOnce(@ForAll long seed, @ForAll @IntRange(max = 2) int ending)
      throws IOException {
    Random random = new Random(seed);
    String end = List.of("\n", "\r\n", "\r").get(ending);
    List<String> rows = random.ints(20, 0, 1000).mapToObj(Integer::toString).toList();
    String text =
        "a,b"
            + end
            + rows.stream()
                .map(row -> row + ",\"x\"")
                .collect(Collectors.joining(random.nextBoolean() ? end : end + end));
    Path file = Files.writeString(Files.createTempFile("cut", ".csv"), text);
    Table table =
        TableFiles.tables(
                Location.of(file.toString(), Scratch.HADOOP), ReadOptions.DEFAULT, Log.SILENT)
            .get(0);
    List<String> read = new ArrayList<>();
    for (long from = table.slices().get(0).from(), to; from < text.length(); from = to) {
      to = from + 1 + random.nextInt(30);
      table.forEach(
          new Table.Slice(from, to, 0, false), new int[] {0}, row -> read.add(row.text(0)));
    }
    Files.delete(file);
    assertThat(read).isEqualTo(rows);
  }

  @Property(seed = "3", tries = 150)
  void anyBytesAreReadOrRefused(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    List<String> starts =
        List.of(
            "",
            "time,a,b\n",
            "time,node,value\n",
            "node;x\n",
            NpyTable.MAGIC + "\1\0",
            "PAR1\0",
            "\u001f\u008b");
    String alphabet = "01.,,,;\n\n\r\" \te-#a\u00ff";
    StringBuilder text = new StringBuilder(starts.get(random.nextInt(starts.size())));
    random
        .ints(random.nextInt(30), 0, alphabet.length())
        .forEach(i -> text.append(alphabet.charAt(i)));
    Path file =
        Files.writeString(Files.createTempFile("any", ".csv"), text, StandardCharsets.ISO_8859_1);
    try {
      assertThat(
              SignalSource.open(
                      file.toString(),
                      SignalOptions.DEFAULT,
                      Scratch.HADOOP,
                      () -> null,
                      Log.SILENT)
                  .nodeIds())
          .isNotEmpty()
          .doesNotHaveDuplicates();
    } catch (BadInputException e) {
      assertThat(e).hasMessageContaining(file.toString());
    } finally {
      Files.delete(file);
    }
  }

  @Property(seed = "4", tries = 3000)
  void numbersAreTheNearestDouble(
      @ForAll long digits,
      @ForAll @IntRange(max = 62) int shift,
      @ForAll @IntRange(min = -30, max = 30) int scale) {
    BigDecimal number = BigDecimal.valueOf(digits >> shift, scale);
    for (String text : List.of(number.toString(), number.toPlainString())) {
      for (DecimalMark mark : List.of(DecimalMark.POINT, DecimalMark.COMMA)) {
        String cell = mark == DecimalMark.COMMA ? text.replace('.', ',') : text;
        assertThat(
                mark.parsePlain(
                    (cell + "123456789").getBytes(StandardCharsets.UTF_8), 0, cell.length()))
            .isEqualTo(Double.parseDouble(text));
        assertThat(mark.parse(cell)).isEqualTo(Double.parseDouble(text));
      }
    }
  }

  @Provide
  Arbitrary<String> almostNumbers() {
    return Arbitraries.strings().withChars("0123456789.-e/:").ofMaxLength(10);
  }

  @Property(seed = "6", tries = 5000)
  void theFastPathAgreesWithTheGrammar(@ForAll("almostNumbers") String cell) {
    double fast =
        DecimalMark.POINT.parsePlain(
            (cell + "5.5555555").getBytes(StandardCharsets.UTF_8), 0, cell.length());
    assertThat(fast)
        .isEqualTo(cell.isEmpty() ? DecimalMark.INVALID : DecimalMark.POINT.parse(cell));
  }

  @Property(seed = "5", tries = 500)
  void datesReadBackInTheUsualSpellings(
      @ForAll @LongRange(min = 1_000_000_000L / 60, max = 3_000_000_000L / 60) long minutes) {
    LocalDateTime time = LocalDateTime.ofEpochSecond(60 * minutes, 0, ZoneOffset.UTC);
    for (String pattern :
        List.of(
            "yyyy-MM-dd'T'HH:mm",
            "yyyy/M/d H:mm:ss.SSS",
            "dd.MM.yy HH:mm",
            "d-MMM-yyyy h:mm a",
            "MMMM d, yyyy h:mm:ss a",
            "EEE, dd MMM yyyy HH:mm:ss 'GMT'",
            "yyyyMMdd'T'HHmmss'Z'",
            "yyyy-MM-dd HH:mm:ss'+02:00'")) {
      String text = DateTimeFormatter.ofPattern(pattern, Locale.ENGLISH).format(time);
      assertThat(Times.of(null, null).read(text)).as(text).isEqualTo(time);
      assertThat(Times.of(null, null).read(text, new HashMap<>())).as(text).isEqualTo(time);
    }
    assertThat(
            Times.of("month-first", null)
                .read(DateTimeFormatter.ofPattern("M/d/yyyy H:mm").format(time)))
        .isEqualTo(time);
    assertThat(
            Times.of("HH'h'mm dd/MM/yyyy", null)
                .read(DateTimeFormatter.ofPattern("HH'h'mm dd/MM/yyyy").format(time)))
        .isEqualTo(time);
    assertThat(Times.of(null, null).read(Long.toString(60_000 * minutes))).isEqualTo(time);
    assertThat(Times.of("excel", null).read(Double.toString(25_569 + minutes / 1440.0)))
        .isEqualTo(time);
  }

  @Test
  void theOrderOfDayAndMonthIsNeverGuessed() {
    assertThat(Times.detect(List.of("1/2/2024", "13/2/2024"), null).orElseThrow().parse("1/2/2024"))
        .hasToString("2024-02-01T00:00");
    assertThat(Times.detect(List.of("1/2/2024", "1/13/2024"), null).orElseThrow().parse("1/2/2024"))
        .hasToString("2024-01-02T00:00");
    assertThatThrownBy(() -> Times.detect(List.of("1/2/2024"), null))
        .hasMessageContaining("--date-format day-first");
    assertThat(Times.detect(List.of("0", "1"), null)).isEmpty();
    assertThat(Times.of(null, null).read("2024-01-01 7:60", new HashMap<>())).isNull();
    assertThat(Times.detect(List.of("2023-02-29"), null)).isEmpty();
  }
}
