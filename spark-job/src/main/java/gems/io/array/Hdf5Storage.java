package gems.io.array;

import gems.io.array.Variable.Attribute;
import gems.io.fs.InputFile;
import io.jhdf.HdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.nio.FileChannelFromSeekableByteChannel;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import io.jhdf.object.datatype.StringData;
import io.jhdf.object.datatype.VariableLength;
import java.io.EOFException;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * NetCDF-4, which is HDF5 with named dimensions. The library jHDF finds the variables and their
 * chunks. Links are not followed, so no other file is ever opened.
 */
final class Hdf5Storage implements NetcdfFile.Storage {
  private static final String DIMENSION_ONLY = "This is a netCDF dimension but not a netCDF";

  private final InputFile file;
  private final FileChannel channel;
  private final StridedReader reader;
  private final Map<String, Dataset> datasets = new HashMap<>();

  Hdf5Storage(InputFile file) {
    if (file.gzip()) {
      throw file.location()
          .refuse(
              "NetCDF-4 cannot be read through gzip. Unpack it: %s", NetcdfFile.unpacking(file));
    }
    this.file = file;
    channel = new FileChannelFromSeekableByteChannel(file.channel());
    reader = new StridedReader(file);
  }

  @Override
  public List<Variable> variables() throws IOException {
    HdfFile root = new HdfFile(channel);
    if (root.getHdfBackingStorage().getSuperblock().getEndOfFileAddress() > file.length()) {
      throw new EOFException();
    }
    Map<Long, Dataset> all = new HashMap<>();
    collect(root, all, new HashSet<>());
    List<Variable> variables = new ArrayList<>();
    for (Dataset dataset : all.values()) {
      CellType type = type(dataset.getDataType());
      if (type == null) {
        continue;
      }
      Map<String, Attribute> attributes = attributes(dataset);
      List<String> dimensions = dimensions(dataset, all);
      Variable variable =
          new Variable(
              name(dataset).replace("_nc4_non_coord_", ""),
              dimensions,
              dataset.getDimensionsAsLong(),
              type,
              dataset instanceof ChunkedDataset chunked ? chunked.getChunkDimensions() : new int[0],
              attributes);
      if (dimensions.size() == variable.shape().length
          && !variable.text("NAME").startsWith(DIMENSION_ONLY)) {
        variables.add(variable);
        datasets.put(variable.name(), dataset);
      }
    }
    variables.sort(Comparator.comparing(Variable::name));
    return variables.stream().allMatch(each -> each.dimensions().isEmpty()) ? List.of() : variables;
  }

  private static void collect(Group group, Map<Long, Dataset> all, Set<Long> seen) {
    for (Node node : group) {
      if (node instanceof Dataset dataset) {
        all.put(dataset.getAddress(), dataset);
      } else if (node instanceof Group inner && seen.add(inner.getAddress())) {
        collect(inner, all, seen);
      }
    }
  }

  private static String name(Dataset dataset) {
    return dataset.getPath().substring(1);
  }

  /**
   * A dimension is a data set, to which the others point. Its own further axes have no pointers.
   */
  private static List<String> dimensions(Dataset dataset, Map<Long, Dataset> all) {
    io.jhdf.api.Attribute pointers = dataset.getAttribute("DIMENSION_LIST");
    if (pointers != null) {
      return Arrays.stream((Object[]) pointers.getData())
          .flatMap(scales -> cells(scales).limit(1))
          .map(address -> name(Objects.requireNonNull(all.get((Long) address))))
          .toList();
    }
    io.jhdf.api.Attribute role = dataset.getAttribute("CLASS");
    return role != null && "DIMENSION_SCALE".equals(role.getData())
        ? IntStream.range(0, dataset.getDimensionsAsLong().length)
            .mapToObj(axis -> name(dataset) + (axis == 0 ? "" : "_" + axis))
            .toList()
        : List.of();
  }

  private static @Nullable CellType type(DataType type) {
    if (type instanceof FixedPoint whole && whole.getBitPrecision() == 8 * type.getSize()) {
      return number(whole.isSigned() ? 'i' : 'u', type.getSize(), whole.getByteOrder());
    }
    if (type instanceof FloatingPoint real) {
      return number('f', type.getSize(), real.getByteOrder());
    }
    if (type instanceof StringData
        || (type instanceof VariableLength list && list.isVariableLengthString())) {
      return new CellType(type.getSize() == 1 ? 'c' : 's', type.getSize(), false);
    }
    return null;
  }

  private static @Nullable CellType number(char kind, int bytes, ByteOrder order) {
    return Integer.bitCount(bytes) == 1 && bytes <= 8
        ? new CellType(kind, bytes, order == ByteOrder.BIG_ENDIAN)
        : null;
  }

  private static Map<String, Attribute> attributes(Dataset dataset) {
    Map<String, Attribute> attributes = new HashMap<>();
    for (io.jhdf.api.Attribute stored : dataset.getAttributes().values()) {
      CellType type = type(stored.getDataType());
      if (type != null && !stored.isEmpty()) {
        Stream<Object> cells = cells(stored.getData());
        attributes.put(
            stored.getName(),
            type.isText()
                ? Attribute.of(cells.map(String::valueOf).collect(Collectors.joining(" ")))
                : new Attribute(
                    "",
                    cells.mapToDouble(cell -> ((Number) cell).doubleValue()).toArray(),
                    type.kind() == 'f'));
      }
    }
    return attributes;
  }

  private static Stream<Object> cells(Object data) {
    return data.getClass().isArray()
        ? IntStream.range(0, Array.getLength(data)).boxed().flatMap(i -> cells(Array.get(data, i)))
        : Stream.of(data);
  }

  @Override
  public double[] read(Variable variable, Box box) throws IOException {
    Dataset dataset = Objects.requireNonNull(datasets.get(variable.name()));
    if (dataset instanceof ContiguousDataset plain && !plain.isEmpty()) {
      long[] strides = Box.strides(variable.shape(), variable.type().bytes());
      return reader.read(variable.type(), plain.getDataAddress(), strides, box);
    }
    return new Hdf5Chunks(file, variable, (DatasetBase) dataset).read(box);
  }

  @Override
  public String[] texts(Variable variable) {
    return cells(Objects.requireNonNull(datasets.get(variable.name())).getDataFlat())
        .toArray(String[]::new);
  }

  @Override
  public void close() throws IOException {
    reader.close();
    channel.close();
  }
}
