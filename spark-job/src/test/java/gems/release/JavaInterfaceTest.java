package gems.release;

import static org.assertj.core.api.Assertions.assertThat;

import gems.ml.GemsModel;
import gems.spark.TestSpark;
import java.nio.file.Files;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A program written for the release still compiles and links. */
class JavaInterfaceTest {
  private static Set<String> today;

  @BeforeAll
  static void describeToday() throws ClassNotFoundException {
    TestSpark.context();
    today = Signatures.all(GemsModel.load(Release.model(Release.MODELS.get(0)).toString()));
  }

  @Test
  void everyReleasedSignatureAndParamRemains() throws Exception {
    List<String> released = Files.readAllLines(Release.ROOT.resolve("java.txt"));
    assertThat(released).isNotEmpty().filteredOn(line -> !today.contains(line)).isEmpty();
  }

  @Test
  void noSignatureExposesAnInternalType() {
    assertThat(today.stream().flatMap(line -> Signatures.OWN_TYPE.matcher(line).results()))
        .extracting(MatchResult::group)
        .isNotEmpty()
        .allMatch(name -> name.startsWith("gems.api.") || name.startsWith("gems.ml."));
  }
}
