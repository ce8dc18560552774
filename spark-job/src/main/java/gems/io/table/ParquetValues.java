package gems.io.table;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.function.IntSupplier;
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
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridDecoder;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one column of a row group, a batch at a time. Parquet's library does the decoding, except
 * of plain numbers, which are taken straight from the page.
 */
final class ParquetValues {
  private static final int BATCH = 64;

  /** Each value of the batch: an integer, or the bits of a double. */
  final long[] numbers = new long[BATCH];

  final Binary[] bytes;
  final byte[] definitions = new byte[BATCH];
  final byte[] repetitions = new byte[BATCH];

  private final ColumnDescriptor column;
  private final PrimitiveTypeName type;
  private final PageReader pages;
  private final @Nullable Dictionary dictionary;
  private IntSupplier repetition = () -> 0;
  private IntSupplier definition = () -> 0;
  private @Nullable ValuesReader encoded;
  private ByteBuffer plain = ByteBuffer.allocate(0);
  private int left;

  ParquetValues(ColumnDescriptor column, PageReader pages) throws IOException {
    this.column = column;
    this.pages = pages;
    type = column.getPrimitiveType().getPrimitiveTypeName();
    bytes = new Binary[type.javaType == Binary.class ? BATCH : 0];
    DictionaryPage words = pages.readDictionaryPage();
    dictionary = words == null ? null : words.getEncoding().initDictionary(column, words);
  }

  /** Passes some values at the column's start. Pages that hold no others are not unpacked. */
  void skip(long count) throws IOException {
    for (long rest = count; rest > 0; ) {
      if (left > 0) {
        rest -= decode((int) Math.min(rest, BATCH));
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
    return decode(BATCH);
  }

  private int decode(int most) {
    int count = Math.min(most, left);
    left -= count;
    int defined = column.getMaxDefinitionLevel();
    if (column.getMaxRepetitionLevel() > 0) {
      for (int i = 0; i < count; i++) {
        repetitions[i] = (byte) repetition.getAsInt();
      }
    }
    boolean whole = true;
    for (int i = 0; i < count && defined > 0; i++) {
      definitions[i] = (byte) definition.getAsInt();
      whole &= definitions[i] == defined;
    }
    if (whole && encoded == null && type == PrimitiveTypeName.DOUBLE) {
      plain.asLongBuffer().get(numbers, 0, count);
      plain.position(plain.position() + count * Double.BYTES);
      return count;
    }
    for (int i = 0; i < count; i++) {
      if (definitions[i] != defined) {
        continue;
      }
      if (bytes.length > 0) {
        bytes[i] = Objects.requireNonNull(encoded).readBytes().copy();
      } else {
        numbers[i] = encoded == null ? plainNumber() : number(encoded);
      }
    }
    return count;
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
    Encoding encoding;
    ByteBufferInputStream in;
    if (page instanceof DataPageV1 first) {
      in = first.getBytes().toInputStream();
      repetition = started(first.getRlEncoding(), ValuesType.REPETITION_LEVEL, in)::readInteger;
      definition = started(first.getDlEncoding(), ValuesType.DEFINITION_LEVEL, in)::readInteger;
      encoding = first.getValueEncoding();
    } else {
      DataPageV2 second = (DataPageV2) page;
      repetition = levels(column.getMaxRepetitionLevel(), second.getRepetitionLevels());
      definition = levels(column.getMaxDefinitionLevel(), second.getDefinitionLevels());
      in = second.getData().toInputStream();
      encoding = second.getDataEncoding();
    }
    if (encoding == Encoding.PLAIN && bytes.length == 0 && type != PrimitiveTypeName.BOOLEAN) {
      encoded = null;
      plain = in.slice(in.available()).order(ByteOrder.LITTLE_ENDIAN);
    } else {
      encoded = started(encoding, ValuesType.VALUES, in);
    }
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

  private static IntSupplier levels(int highest, BytesInput stored) throws IOException {
    RunLengthBitPackingHybridDecoder decoder =
        new RunLengthBitPackingHybridDecoder(
            BytesUtils.getWidthFromMaxInt(highest), stored.toInputStream());
    return () -> {
      try {
        return decoder.readInt();
      } catch (IOException e) {
        throw new IllegalStateException(e);
      }
    };
  }
}
