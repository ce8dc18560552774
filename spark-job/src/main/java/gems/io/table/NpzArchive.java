package gems.io.table;

import gems.io.fs.InputFile;
import gems.io.text.CellText;
import java.io.IOException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** NumPy's .npz, a zip archive of arrays, of which one is read in place. */
final class NpzArchive {
  static final String MAGIC = "PK\3\4";

  private static final String ENDING = ".npy";
  private static final int LISTED = 30;

  private NpzArchive() {}

  /**
   * The chosen array, or else the only one that could be meant: a table of numbers for signals, and
   * a square one for edges.
   *
   * @param selection null for any other input than the signals
   */
  static NpyTable table(InputFile file, @Nullable Selection selection) throws IOException {
    Map<String, InputFile> arrays = arrays(file);
    String name = selection == null ? null : selection.name();
    Map<String, NpyHeader> headers = new LinkedHashMap<>();
    for (Map.Entry<String, InputFile> array : arrays.entrySet()) {
      headers.put(array.getKey(), NpyHeader.of(array.getValue()));
    }
    List<Map.Entry<String, NpyHeader>> found =
        headers.entrySet().stream()
            .filter(
                array ->
                    name != null
                        ? array.getKey().equals(name)
                        : headers.size() == 1 || fits(array.getValue(), selection != null))
            .toList();
    if (found.size() == 1) {
      return NpyTable.of(found.get(0).getValue(), selection == null ? null : selection.channel());
    }
    String list =
        headers.entrySet().stream()
            .limit(LISTED)
            .map(array -> CellText.shown(array.getKey()) + " (" + array.getValue().shape() + ")")
            .collect(Collectors.joining(", "));
    throw selection != null
        ? file.location().refuse("has the arrays %s. Choose one with --array.", list)
        : file.location()
            .refuse(
                "has the arrays %s, and --array chooses only the signals. Save the one that is meant: python -c \"import numpy; numpy.save('data.npy', numpy.load('%s')['NAME'])\"",
                list, file.location());
  }

  private static boolean fits(NpyHeader header, boolean signals) {
    double[] sizes = header.sizes();
    return header.type() != null
        && (signals ? sizes.length >= 2 : sizes.length == 2 && sizes[0] == sizes[1]);
  }

  @SuppressWarnings("deprecation") // The builder is missing from older Spark's commons-compress.
  private static Map<String, InputFile> arrays(InputFile file) throws IOException {
    if (file.gzip()) {
      throw ForeignFormat.GZIP.refusal(file.location());
    }
    Map<String, InputFile> arrays = new LinkedHashMap<>();
    try (ZipFile zip = new ZipFile(file.channel())) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        String name = entry.getName();
        if (name.matches("xl/workbook\\..*|content\\.xml")) {
          throw ForeignFormat.EXCEL.refusal(file.location());
        }
        if (name.endsWith("/data.pkl")) {
          throw ForeignFormat.TORCH.refusal(file.location());
        }
        boolean deflated = entry.getMethod() == ZipEntry.DEFLATED;
        if (name.endsWith(ENDING)
            && !name.startsWith("__MACOSX/")
            && (deflated || entry.getMethod() == ZipEntry.STORED)
            && !entry.getGeneralPurposeBit().usesEncryption()) {
          arrays.put(
              name.substring(0, name.length() - ENDING.length()),
              file.member(
                  new InputFile.Member(
                      entry.getDataOffset(), entry.getSize(), deflated, entry.getCrc()),
                  entry.getCompressedSize()));
        }
      }
    } catch (IOException e) {
      throw file.location()
          .refuse(
              "the zip or .npz archive is damaged or cut short (%s).",
              CellText.shown(String.valueOf(e.getMessage())));
    }
    if (arrays.isEmpty()) {
      throw ForeignFormat.ZIP.refusal(file.location());
    }
    if (arrays.keySet().containsAll(List.of("format", "shape", "data"))) {
      throw ForeignFormat.SPARSE.refusal(file.location());
    }
    return arrays;
  }
}
