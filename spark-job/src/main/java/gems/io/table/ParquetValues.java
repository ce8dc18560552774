package gems.io.table;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ValuesType;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DataPageV2;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one column of a row group, a batch at a time. Levels, plain numbers and numbers from a
 * dictionary are taken straight from the page; Parquet's library decodes all else.
 */
final class ParquetValues {
  /** Short, since the batches of thousands of columns are read in turn. */
  private static final int BATCH = 64;

  private static final int LIST_BATCH = 1024;

  /** Each value of the batch: an integer, or the bits of a double. */
  final long[] numbers;

  final Binary[] bytes;
  final int[] definitions;
  final int[] repetitions;

  private final ColumnDescriptor column;
  private final PrimitiveTypeName type;
  private final PageReader pages;
  private final @Nullable Dictionary dictionary;
  private final long[] knownNumbers;
  private final int[] keys;
  private Levels repetition = (into, count) -> {};
  private Levels definition = repetition;
  private @Nullable ValuesReader encoded;
  private @Nullable ParquetRuns keyed;
  private ByteBuffer plain = ByteBuffer.allocate(0);
  private int left;

  /** A page's levels of one kind. */
  private interface Levels {
    void read(int[] into, int count);
  }

  ParquetValues(ColumnDescriptor column, PageReader pages) throws IOException {
    this.column = column;
    this.pages = pages;
    type = column.getPrimitiveType().getPrimitiveTypeName();
    int batch = column.getMaxRepetitionLevel() > 0 ? LIST_BATCH : BATCH;
    numbers = new long[batch];
    definitions = new int[batch];
    repetitions = new int[batch];
    keys = new int[batch];
    bytes = new Binary[type.javaType == Binary.class ? batch : 0];
    DictionaryPage page = pages.readDictionaryPage();
    Dictionary words = page == null ? null : page.getEncoding().initDictionary(column, page);
    dictionary = bytes.length > 0 ? words : null;
    knownNumbers =
        words == null || bytes.length > 0
            ? new long[0]
            : IntStream.rangeClosed(0, words.getMaxId())
                .mapToLong(key -> number(words, key))
                .toArray();
  }

  /** Passes some values at the column's start. Pages that hold no others are not unpacked. */
  void skip(long count) throws IOException {
    for (long rest = count; rest > 0; ) {
      if (left > 0) {
        rest -= decode((int) Math.min(rest, numbers.length));
        continue;
      }
      DataPage page = pages.readPage();
      if (page == null) {
        throw new EOFException("a column has too few values");
      }
      if (page.getValueCount() <= rest) {
        rest -= page.getValueCount();
      } else {
        open(page);
      }
    }
  }

  /** Decodes the next batch, and returns its length, which is 0 at the end. */
  int next() throws IOException {
    while (left == 0) {
      DataPage page = pages.readPage();
      if (page == null) {
        return 0;
      }
      open(page);
    }
    return decode(numbers.length);
  }

  /** Whether the last batch was the last of its page. */
  boolean endsPage() {
    return left == 0;
  }

  private int decode(int most) {
    int count = Math.min(most, left);
    left -= count;
    repetition.read(repetitions, count);
    definition.read(definitions, count);
    int defined = column.getMaxDefinitionLevel();
    if (bytes.length > 0) {
      for (int i = 0; i < count; i++) {
        if (definitions[i] == defined) {
          bytes[i] = Objects.requireNonNull(encoded).readBytes().copy();
        }
      }
      return count;
    }
    int present = 0;
    for (int i = 0; i < count; i++) {
      present += definitions[i] == defined ? 1 : 0;
    }
    readNumbers(present);
    // Nulls are not stored, so the numbers move back to their places.
    for (int i = count - 1; present > 0 && present <= i; i--) {
      if (definitions[i] == defined) {
        numbers[i] = numbers[--present];
      }
    }
    return count;
  }

  private void readNumbers(int count) {
    if (keyed != null) {
      keyed.read(keys, count);
      for (int i = 0; i < count; i++) {
        numbers[i] = knownNumbers[keys[i]];
      }
    } else if (encoded == null && type == PrimitiveTypeName.DOUBLE) {
      plain.asLongBuffer().get(numbers, 0, count);
      plain.position(plain.position() + count * Double.BYTES);
    } else {
      for (int i = 0; i < count; i++) {
        numbers[i] = encoded == null ? plainNumber() : number(encoded);
      }
    }
  }

  private long number(Dictionary words, int key) {
    return switch (type) {
      case DOUBLE -> Double.doubleToRawLongBits(words.decodeToDouble(key));
      case FLOAT -> Double.doubleToRawLongBits(words.decodeToFloat(key));
      case INT32 -> words.decodeToInt(key);
      default -> words.decodeToLong(key);
    };
  }

  private long plainNumber() {
    return switch (type) {
      case FLOAT -> Double.doubleToRawLongBits(plain.getFloat());
      case INT32 -> plain.getInt();
      default -> plain.getLong();
    };
  }

  private long number(ValuesReader reader) {
    return switch (type) {
      case DOUBLE -> Double.doubleToRawLongBits(reader.readDouble());
      case FLOAT -> Double.doubleToRawLongBits(reader.readFloat());
      case INT32 -> reader.readInteger();
      case INT64 -> reader.readLong();
      default -> reader.readBoolean() ? 1 : 0;
    };
  }

  private void open(DataPage page) throws IOException {
    left = page.getValueCount();
    int repeated = column.getMaxRepetitionLevel();
    int defined = column.getMaxDefinitionLevel();
    Encoding encoding;
    ByteBufferInputStream in;
    if (page instanceof DataPageV1 first) {
      in = first.getBytes().toInputStream();
      repetition = levels(repeated, first.getRlEncoding(), ValuesType.REPETITION_LEVEL, in);
      definition = levels(defined, first.getDlEncoding(), ValuesType.DEFINITION_LEVEL, in);
      encoding = first.getValueEncoding();
    } else {
      DataPageV2 second = (DataPageV2) page;
      repetition = levels(repeated, second.getRepetitionLevels());
      definition = levels(defined, second.getDefinitionLevels());
      in = second.getData().toInputStream();
      encoding = second.getDataEncoding();
    }
    encoded = null;
    keyed = null;
    boolean ofNumbers = bytes.length == 0 && type != PrimitiveTypeName.BOOLEAN;
    if (ofNumbers && encoding == Encoding.PLAIN) {
      plain = rest(in);
    } else if (ofNumbers && encoding.usesDictionary()) {
      int width = in.available() > 0 ? in.read() : 0;
      keyed = new ParquetRuns(rest(in), width);
    } else {
      encoded = started(encoding, ValuesType.VALUES, in);
    }
  }

  private static ByteBuffer rest(ByteBufferInputStream in) throws IOException {
    return in.slice(in.available()).order(ByteOrder.LITTLE_ENDIAN);
  }

  private ValuesReader started(Encoding encoding, ValuesType role, ByteBufferInputStream in)
      throws IOException {
    ValuesReader reader =
        encoding.usesDictionary()
            ? encoding.getDictionaryBasedValuesReader(column, role, dictionary)
            : encoding.getValuesReader(column, role);
    reader.initFromPage(left, in);
    return reader;
  }

  private Levels levels(int highest, Encoding encoding, ValuesType role, ByteBufferInputStream in)
      throws IOException {
    if (highest == 0) {
      return (into, count) -> {};
    }
    if (encoding == Encoding.RLE) {
      return levels(highest, BytesInput.from(in.slice(BytesUtils.readIntLittleEndian(in))));
    }
    ValuesReader reader = started(encoding, role, in);
    return (into, count) -> {
      for (int i = 0; i < count; i++) {
        into[i] = reader.readInteger();
      }
    };
  }

  private static Levels levels(int highest, BytesInput stored) throws IOException {
    return highest == 0
        ? (into, count) -> {}
        : new ParquetRuns(rest(stored.toInputStream()), BytesUtils.getWidthFromMaxInt(highest))
            ::read;
  }
}
