package gems.bench;

import gems.data.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the real sets, which datasets/build.py puts in the folder that GEMS_DATA names. */
final class DataSets {
  private DataSets() {}

  /** The folder of one set. */
  static Path folder(String name) {
    String data = System.getenv("GEMS_DATA");
    if (data == null || data.isEmpty()) {
      throw BadInputException.of(
          "Set GEMS_DATA to a folder, and fill it with: datasets/build.py %s", name);
    }
    Path folder = Path.of(data, name);
    if (!Files.isDirectory(folder)) {
      throw BadInputException.of("%s is missing. Make it with: datasets/build.py %s", folder, name);
    }
    return folder;
  }
}
