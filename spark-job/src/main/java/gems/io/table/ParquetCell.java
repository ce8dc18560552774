package gems.io.table;

import gems.io.array.CellType;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.io.EOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The current value of one Parquet column, as a number or as text. Times become ISO 8601. */
final class ParquetCell {
  private static final LocalDateTime EPOCH = LocalDate.EPOCH.atStartOfDay();
  private static final int JULIAN_DAY_OF_EPOCH = 2_440_588;

  private final ParquetValues values;
  private final PrimitiveType type;
  private final PrimitiveTypeName stored;
  private final @Nullable LogicalTypeAnnotation meaning;
  private final Kind kind;
  private final int defined;
  private final boolean unsigned;
  private final boolean isReal;
  private int next;
  private int end;
  private boolean present;
  private long whole;
  private Binary bytes = Binary.EMPTY;

  /** A cursor that has passed the first values of a column. */
  ParquetCell(ColumnDescriptor column, PageReadStore pages, long skipped) throws IOException {
    values = new ParquetValues(column, pages.getPageReader(column));
    values.skip(skipped);
    type = column.getPrimitiveType();
    stored = type.getPrimitiveTypeName();
    meaning = type.getLogicalTypeAnnotation();
    kind = kind(type);
    isReal = stored == PrimitiveTypeName.DOUBLE || stored == PrimitiveTypeName.FLOAT;
    defined = column.getMaxDefinitionLevel();
    unsigned = meaning instanceof IntLogicalTypeAnnotation integer && !integer.isSigned();
  }

  static Kind kind(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof TimestampLogicalTypeAnnotation
        || meaning instanceof DateLogicalTypeAnnotation) {
      return Kind.TIME;
    }
    // Half floats are told by name, since the Parquet of Spark 3.5 has no class for them.
    if (meaning instanceof DecimalLogicalTypeAnnotation
        || String.valueOf(meaning).equals("FLOAT16")) {
      return Kind.NUMBER;
    }
    return switch (type.getPrimitiveTypeName()) {
      case INT96 -> Kind.TIME;
      case BINARY, FIXED_LEN_BYTE_ARRAY -> Kind.TEXT;
      default -> meaning instanceof TimeLogicalTypeAnnotation ? Kind.TEXT : Kind.NUMBER;
    };
  }

  /** Takes the next value, and returns its definition level. */
  int advance() throws IOException {
    if (!hasNext()) {
      throw new EOFException("a column has too few values");
    }
    int level = values.definitions[next];
    present = level == defined;
    whole = values.numbers[next];
    if (present && values.bytes.length > 0) {
      bytes = values.bytes[next];
    } else if (unsigned && stored == PrimitiveTypeName.INT32) {
      whole &= 0xffffffffL;
    }
    next++;
    return level;
  }

  private boolean hasNext() throws IOException {
    if (next == end) {
      next = 0;
      end = values.next();
    }
    return next < end;
  }

  /**
   * Whether the next value belongs to the same row.
   *
   * @param wholeRows whether no row spans two pages, so that the next need not be unpacked to tell
   */
  boolean continues(boolean wholeRows) throws IOException {
    return !(wholeRows && next == end && values.endsPage())
        && hasNext()
        && values.repetitions[next] > 0;
  }

  /**
   * Takes the real numbers that go on with the row, as far as they are decoded and have room.
   *
   * @return the place after the last
   */
  int takeReals(double[] into, int at) {
    int most = isReal ? Math.min(end - next, into.length - at) : 0;
    int count = 0;
    while (count < most
        && values.repetitions[next + count] > 0
        && values.definitions[next + count] == defined) {
      into[at + count] = Double.longBitsToDouble(values.numbers[next + count]);
      count++;
    }
    next += count;
    return at + count;
  }

  /** NaN for no value, and {@link DecimalMark#INVALID} for one that is no number. */
  double number() {
    if (!present) {
      return Double.NaN;
    }
    return isReal ? Double.longBitsToDouble(whole) : converted();
  }

  private double converted() {
    if (kind != Kind.NUMBER) {
      double value = DecimalMark.POINT.parse(text().strip());
      return text().contains(",") ? DecimalMark.INVALID : value;
    }
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(decimal).doubleValue();
    }
    if (stored == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY) {
      return CellType.half(littleEndian().getShort());
    }
    return unsigned && whole < 0 ? whole + 0x1p64 : whole;
  }

  String text() {
    if (!present) {
      return "";
    }
    if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(decimal).toPlainString();
    }
    if (meaning instanceof DateLogicalTypeAnnotation) {
      return LocalDate.ofEpochDay(whole).toString();
    }
    if (meaning instanceof TimestampLogicalTypeAnnotation time) {
      return afterEpoch(time.getUnit()) + (time.isAdjustedToUTC() ? "Z" : "");
    }
    if (meaning instanceof TimeLogicalTypeAnnotation time) {
      return LocalTime.from(afterEpoch(time.getUnit())).toString();
    }
    return switch (stored) {
      case BINARY -> bytes.toStringUsingUTF8();
      case FLOAT, DOUBLE -> CellText.of(number());
      case FIXED_LEN_BYTE_ARRAY ->
          kind == Kind.NUMBER ? CellText.of(number()) : type.stringifier().stringify(bytes);
      case INT96 -> {
        ByteBuffer parts = littleEndian();
        yield EPOCH.plusNanos(parts.getLong()).plusDays(parts.getInt() - JULIAN_DAY_OF_EPOCH) + "Z";
      }
      default -> unsigned ? Long.toUnsignedString(whole) : Long.toString(whole);
    };
  }

  private LocalDateTime afterEpoch(LogicalTypeAnnotation.TimeUnit unit) {
    return EPOCH.plus(whole, ChronoUnit.valueOf(unit.name()));
  }

  private BigDecimal decimal(DecimalLogicalTypeAnnotation type) {
    boolean small = stored == PrimitiveTypeName.INT32 || stored == PrimitiveTypeName.INT64;
    return new BigDecimal(
        small ? BigInteger.valueOf(whole) : new BigInteger(bytes.getBytes()), type.getScale());
  }

  private ByteBuffer littleEndian() {
    return ByteBuffer.wrap(bytes.getBytes()).order(ByteOrder.LITTLE_ENDIAN);
  }
}
