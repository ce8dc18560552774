package gems.io.array;

import gems.data.BadInputException;
import gems.io.fs.InputFile;
import gems.io.fs.Limits;
import gems.io.text.CellText;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;

/** An open NetCDF file of either generation. Whatever is wrong with its content is bad input. */
public final class NetcdfFile implements Closeable {
  private static final Pattern CLASSIC = Pattern.compile("CDF[\u0001\u0002\u0005]");
  private static final String HDF5 = "\u0089HDF";

  /** The way in which one generation stores variables. */
  interface Storage extends Closeable {
    List<Variable> variables() throws IOException;

    /** The cells of a box as they are stored, in C order. One that was never written is NaN. */
    double[] read(Variable variable, Box box) throws IOException;

    /** The cells of a variable of whole texts. */
    default String[] texts(Variable variable) {
      throw new IllegalStateException(variable + " holds no texts");
    }
  }

  private interface Step<T> {
    T run() throws IOException;
  }

  private final InputFile file;
  private final Storage storage;
  private final List<Variable> variables;

  /** Reads the description of the variables. */
  public NetcdfFile(InputFile file) throws IOException {
    this.file = file;
    storage = file.start(4).equals(HDF5) ? new Hdf5Storage(file) : new ClassicStorage(file);
    try {
      variables = guarded(storage::variables);
    } catch (IOException | RuntimeException e) {
      storage.close();
      throw e;
    }
  }

  /** Whether a file that begins so is classic NetCDF, or HDF5, as NetCDF-4 is. */
  public static boolean begins(String start) {
    return start.startsWith(HDF5) || CLASSIC.matcher(start).lookingAt();
  }

  /** The variables of numbers or text. Plain HDF5, which names no dimensions, has none. */
  public List<Variable> variables() {
    return variables;
  }

  /** The cells of a box, unpacked and with NaN for each that has no value. */
  double[] values(Variable variable, Box box) throws IOException {
    checkSize(variable);
    double[] values = guarded(() -> storage.read(variable, box));
    CfPacking.of(variable).unpack(values);
    return values;
  }

  /** All cells of a variable of coordinates. */
  double[] values(Variable variable) throws IOException {
    checkFits(variable);
    return values(variable, Box.of(variable.shape()));
  }

  /** All cells of a variable of ids or labels, as text. */
  List<String> texts(Variable variable) throws IOException {
    checkFits(variable);
    if (!variable.type().isText()) {
      return Arrays.stream(values(variable)).mapToObj(value -> text(variable, value)).toList();
    }
    if (variable.type().kind() == 's') {
      return Arrays.stream(guarded(() -> storage.texts(variable))).map(String::strip).toList();
    }
    Box box = Box.of(variable.shape());
    double[] codes = guarded(() -> storage.read(variable, box));
    List<String> texts = new ArrayList<>();
    byte[] bytes = new byte[box.run()];
    for (int first = 0; first < codes.length; first += bytes.length) {
      int length = 0;
      for (; length < bytes.length && codes[first + length] > 0; length++) {
        bytes[length] = (byte) codes[first + length];
      }
      String text = new String(bytes, 0, length, StandardCharsets.UTF_8);
      texts.add(
          (text.contains("\ufffd")
                  ? new String(bytes, 0, length, StandardCharsets.ISO_8859_1)
                  : text)
              .strip());
    }
    return texts;
  }

  /** A number with the digits that its type holds. */
  static String text(Variable variable, double value) {
    boolean single = variable.type().kind() == 'f' && variable.type().bytes() < 8;
    return CellText.of(single ? Double.parseDouble(Float.toString((float) value)) : value);
  }

  /** Refuses a variable that is far larger than the file could be expected to hold. */
  void checkSize(Variable variable) {
    Limits.checkUnpacked(
        file.location(),
        variable.cells() * variable.type().bytes(),
        file.length(),
        "unpack it first: " + unpacking(file));
  }

  private void checkFits(Variable variable) {
    checkSize(variable);
    if (variable.cells() > Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 32)) {
      throw refuse(
          "the variable %s has %,.0f cells, too many for this process's memory. Give it more.",
          CellText.shown(variable.name()), variable.cells());
    }
  }

  /** The command that saves a file without compression. */
  static String unpacking(InputFile file) {
    return file.gzip()
        ? "gzip -dc < '" + file.location() + "' > data.nc"
        : "nccopy -k cdf5 '" + file.location() + "' data.nc";
  }

  BadInputException refuse(String format, Object... arguments) {
    return file.location().refuse(format, arguments);
  }

  /**
   * Damage shows as any kind of failure, down to a wild size or a loop of pointers. A failure of
   * the network stays what it is.
   */
  private <T> T guarded(Step<T> step) throws IOException {
    try {
      return step.run();
    } catch (IOException | RuntimeException | StackOverflowError e) {
      for (Throwable cause = e; cause != null; cause = cause.getCause()) {
        if (cause instanceof BadInputException refusal) {
          throw refusal;
        }
        if (cause instanceof IOException failure
            && !(cause instanceof EOFException)
            && !file.location().isLocal()) {
          throw failure;
        }
      }
      throw refuse(
          "the NetCDF data is damaged or cut short (%s). If other tools read it, save it anew: %s",
          CellText.shown(
              e instanceof EOFException ? "it ends early" : String.valueOf(e.getMessage())),
          unpacking(file));
    } catch (OutOfMemoryError e) {
      throw refuse("the NetCDF data is damaged, or needs more memory than this process has.");
    }
  }

  @Override
  public void close() throws IOException {
    storage.close();
  }
}
