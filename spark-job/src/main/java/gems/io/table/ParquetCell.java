package gems.io.table;

import gems.io.array.CellType;
import gems.io.table.Table.Kind;
import gems.io.text.CellText;
import gems.io.text.DecimalMark;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import org.apache.parquet.column.ColumnReader;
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

  private final ColumnReader reader;
  private final PrimitiveTypeName stored;
  private final @Nullable LogicalTypeAnnotation meaning;
  private final Kind kind;
  private final int defined;
  private final boolean unsigned;
  private final long[] ahead;
  private long aheadPresent;
  private long unread;
  private int aheadAt;
  private int aheadEnd;
  private boolean present;
  private double real;
  private long whole;
  private Binary bytes = Binary.EMPTY;

  /**
   * A column's cursor.
   *
   * @param rows how many values {@link #advanceRow} may read; 0 for a column of arrays
   */
  ParquetCell(ColumnReader reader, long rows) {
    unread = rows;
    ahead = new long[(int) Math.min(Long.SIZE, rows)];
    this.reader = reader;
    PrimitiveType type = reader.getDescriptor().getPrimitiveType();
    stored = type.getPrimitiveTypeName();
    meaning = type.getLogicalTypeAnnotation();
    kind = kind(type);
    defined = reader.getDescriptor().getMaxDefinitionLevel();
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
  int advance() {
    int level = reader.getCurrentDefinitionLevel();
    present = level == defined;
    if (present) {
      switch (stored) {
        case DOUBLE -> real = reader.getDouble();
        case FLOAT -> real = reader.getFloat();
        case INT32 ->
            whole = unsigned ? Integer.toUnsignedLong(reader.getInteger()) : reader.getInteger();
        case INT64 -> whole = reader.getLong();
        case BOOLEAN -> whole = reader.getBoolean() ? 1 : 0;
        default -> bytes = reader.getBinary().copy();
      }
    }
    reader.consume();
    return level;
  }

  /**
   * Takes the next value of a plain column. Numbers are read some rows ahead, since the readers of
   * a wide table, taken in turn for each row, do not fit the cache.
   */
  void advanceRow() {
    if (stored.javaType == Binary.class) {
      advance();
      return;
    }
    if (aheadAt == aheadEnd) {
      readAhead();
    }
    present = (aheadPresent >>> aheadAt & 1) == 1;
    whole = ahead[aheadAt++];
    real = Double.longBitsToDouble(whole);
  }

  private void readAhead() {
    aheadAt = 0;
    aheadEnd = (int) Math.min(ahead.length, unread);
    unread -= aheadEnd;
    aheadPresent = 0;
    for (int i = 0; i < aheadEnd; i++) {
      advance();
      ahead[i] = isReal() ? Double.doubleToRawLongBits(real) : whole;
      aheadPresent |= (present ? 1L : 0) << i;
    }
  }

  private boolean isReal() {
    return stored == PrimitiveTypeName.DOUBLE || stored == PrimitiveTypeName.FLOAT;
  }

  /** Whether the next value belongs to the same row. */
  boolean continues() {
    return reader.getCurrentRepetitionLevel() > 0;
  }

  /** NaN for no value, and {@link DecimalMark#INVALID} for one that is no number. */
  double number() {
    if (!present) {
      return Double.NaN;
    }
    if (isReal()) {
      return real;
    }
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
      case FLOAT, DOUBLE -> CellText.of(real);
      case FIXED_LEN_BYTE_ARRAY ->
          kind == Kind.NUMBER
              ? CellText.of(number())
              : reader.getDescriptor().getPrimitiveType().stringifier().stringify(bytes);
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
