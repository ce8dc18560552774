package gems.io.array;

import com.github.luben.zstd.ZstdInputStream;
import gems.io.fs.InputFile;
import gems.io.text.CellText;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.filter.ByteShuffleFilter;
import io.jhdf.object.message.FilterPipelineMessage;
import io.jhdf.object.message.FilterPipelineMessage.FilterInfo;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/**
 * Reads a block of a NetCDF-4 variable from its chunks, one at a time. jHDF's own slices will not
 * do: they give zeros for a chunk that was never written, unpack without a bound, and check no
 * sums.
 */
record Hdf5Chunks(InputFile file, Variable variable, DatasetBase dataset) {
  private static final int DEFLATE = 1;
  private static final int SHUFFLE = 2;
  private static final int FLETCHER = 3;
  private static final int BZIP2 = 307;
  private static final int ZSTD = 32_015;

  /** The cells of a box in C order, with NaN for those that were never written. */
  double[] read(Box box) throws IOException {
    double[] values = new double[box.cells()];
    Arrays.fill(values, Double.NaN);
    if (!(dataset instanceof ChunkedDataset chunked)) {
      if (!dataset.isEmpty()) {
        copy(dataset.getDataBuffer(), Box.of(variable.shape()), box, values);
      }
      return values;
    }
    int[] shape = variable.chunk();
    int bytes = chunkBytes();
    Box chunk = new Box(new long[shape.length], shape);
    long[] from = chunk.from();
    Arrays.setAll(from, axis -> box.from()[axis] / shape[axis] * shape[axis]);
    long[] first = from.clone();
    for (int axis = 0; axis >= 0 && values.length > 0; ) {
      byte[] stored = stored(chunked, from);
      if (stored.length > 0) {
        copy(ByteBuffer.wrap(decoded(stored, bytes)), chunk, box, values);
      }
      for (axis = shape.length - 1; axis >= 0; axis--) {
        from[axis] += shape[axis];
        if (from[axis] < box.from()[axis] + box.count()[axis]) {
          break;
        }
        from[axis] = first[axis];
      }
    }
    return values;
  }

  private int chunkBytes() {
    double bytes =
        Arrays.stream(variable.chunk())
            .asDoubleStream()
            .reduce(variable.type().bytes(), (a, b) -> a * b);
    if (bytes > Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 8)) {
      throw file.location()
          .refuse(
              "a chunk of %s takes %,.0f MB, over 1 GB or an eighth of this process's memory. Give it more, or save the file without chunks: %s",
              CellText.shown(variable.name()), bytes / (1 << 20), NetcdfFile.unpacking(file));
    }
    return (int) bytes;
  }

  /** A chunk's bytes, or none if it was never written. jHDF tells that only in its message. */
  private static byte[] stored(ChunkedDataset chunked, long[] from) {
    try {
      ByteBuffer buffer =
          chunked.getRawChunkBuffer(Arrays.stream(from).mapToInt(Math::toIntExact).toArray());
      byte[] stored = new byte[buffer.remaining()];
      buffer.get(stored);
      return stored;
    } catch (HdfException e) {
      if (String.valueOf(e.getMessage()).startsWith("No chunk with offset")) {
        return new byte[0];
      }
      throw e;
    }
  }

  private byte[] decoded(byte[] stored, int bytes) {
    List<FilterInfo> filters =
        dataset.getHeader().getMessagesOfType(FilterPipelineMessage.class).stream()
            .flatMap(message -> message.getFilters().stream())
            .toList();
    byte[] data = stored;
    for (int i = filters.size() - 1; i >= 0; i--) {
      FilterInfo filter = filters.get(i);
      data =
          switch (filter.getId()) {
            case SHUFFLE -> new ByteShuffleFilter().decode(data, filter.getData());
            case FLETCHER -> withoutChecksum(data);
            case DEFLATE, BZIP2, ZSTD -> unpacked(filter.getId(), data, bytes + Integer.BYTES);
            default ->
                throw file.location()
                    .refuse(
                        "%s is compressed with the HDF5 filter %d (%s). zlib, zstd and bzip2 work. To convert it: %s",
                        CellText.shown(variable.name()),
                        filter.getId(),
                        CellText.shown(String.valueOf(filter.getName())),
                        NetcdfFile.unpacking(file));
          };
    }
    if (data.length != bytes) {
      throw new IllegalStateException("a chunk has the wrong size");
    }
    return data;
  }

  private static byte[] unpacked(int filter, byte[] data, int most) {
    InputStream packed = new ByteArrayInputStream(data);
    Inflater inflater = new Inflater();
    try (InputStream in =
        switch (filter) {
          case BZIP2 -> new BZip2CompressorInputStream(packed);
          case ZSTD -> new ZstdInputStream(packed);
          default -> new InflaterInputStream(packed, inflater, 1 << 14);
        }) {
      return in.readNBytes(most + 1);
    } catch (IOException e) {
      throw new IllegalStateException("a chunk cannot be unpacked: " + e.getMessage());
    } finally {
      inflater.end();
    }
  }

  /** Checks Fletcher's sum of 16-bit words, which old writers stored with its bytes exchanged. */
  private static byte[] withoutChecksum(byte[] data) {
    int length = data.length - Integer.BYTES;
    int low = 0;
    int high = 0;
    for (int i = 0; i < length; i += 2) {
      low = (low + ((data[i] & 0xff) << 8 | (i + 1 < length ? data[i + 1] & 0xff : 0))) % 0xffff;
      high = (high + low) % 0xffff;
    }
    for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
      ByteBuffer sum = ByteBuffer.wrap(data).order(order);
      if (sum.getChar(length) % 0xffff == low && sum.getChar(length + 2) % 0xffff == high) {
        return Arrays.copyOf(data, length);
      }
    }
    throw new IllegalStateException("a chunk has the wrong checksum");
  }

  private void copy(ByteBuffer data, Box chunk, Box box, double[] values) throws IOException {
    CellType type = variable.type();
    ByteBuffer cells = data.slice().order(type.order());
    Box shared = box.within(chunk);
    long[] sourceStrides = chunk.strides(type.bytes());
    long[] targetStrides = box.strides(1);
    long sourceStart = shared.offset(sourceStrides) - chunk.offset(sourceStrides);
    long targetStart = shared.offset(targetStrides) - box.offset(targetStrides);
    int run = shared.run();
    shared.forEachRun(
        sourceStrides,
        targetStrides,
        (source, target) -> {
          for (int i = 0; i < run; i++) {
            values[(int) (targetStart + target) + i] =
                type.number(cells, (int) (sourceStart + source) + i * type.bytes());
          }
        });
  }
}
