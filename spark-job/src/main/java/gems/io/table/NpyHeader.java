package gems.io.table;

import gems.io.array.CellType;
import gems.io.fs.InputFile;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a NumPy array says of itself.
 *
 * @param start the offset of the data
 * @param type null if the cells are not floats, integers or booleans
 * @param shape as it is written, without brackets
 */
record NpyHeader(
    InputFile file,
    String text,
    int start,
    @Nullable CellType type,
    boolean fortran,
    String shape) {
  private static final int LONGEST = 1 << 16;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]: *['\"]([<>|=]?)(f[248]|[iu][1248]|b1)['\"]");
  private static final Pattern ORDER = Pattern.compile("['\"]fortran_order['\"]: *(True|False)");
  private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]: *\\(([\\d, L]*)\\)");

  static NpyHeader of(InputFile file) throws IOException {
    String head = file.start(LONGEST);
    int prefix = head.length() > 6 && head.charAt(6) == 1 ? 10 : 12;
    long start = prefix;
    for (int i = 8; i < Math.min(prefix, head.length()); i++) {
      start += (long) head.charAt(i) << 8 * (i - 8);
    }
    String text = start > head.length() ? "" : head.substring(prefix, (int) start);
    Matcher type = TYPE.matcher(text);
    Matcher order = ORDER.matcher(text);
    Matcher shape = SHAPE.matcher(text);
    if (!order.find() || !shape.find()) {
      throw file.location().refuse("the .npy header is damaged.");
    }
    return new NpyHeader(
        file,
        text.strip(),
        (int) start,
        type.find()
            ? new CellType(
                type.group(2).replace('b', 'u').charAt(0),
                type.group(2).charAt(1) - '0',
                type.group(1).equals(">"))
            : null,
        order.group(1).equals("True"),
        shape.group(1));
  }

  /** The lengths of the axes, as doubles, since damaged ones could overflow anything else. */
  double[] sizes() {
    return Pattern.compile("\\d+")
        .matcher(shape)
        .results()
        .mapToDouble(size -> Double.parseDouble(size.group()))
        .toArray();
  }
}
