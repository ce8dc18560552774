package gems;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Imports point one way, and only where each package's page allows. */
class ArchitectureTest {
  private static final Path ROOT = Path.of(System.getProperty("gems.root"));
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(
              place ->
                  !place.contains("test-classes")
                      && Stream.of("core", "spark-job")
                          .anyMatch(m -> hasSource(m, place.asURI().toString())))
          .importPackages("gems");

  private static boolean hasSource(String module, String classFile) {
    String name = classFile.substring(classFile.lastIndexOf("/gems/") + 1).replaceAll("[$.].*", "");
    return Files.exists(ROOT.resolve(module + "/src/main/java/" + name + ".java"));
  }

  private static Path page(String module, String name) {
    return ROOT.resolve(module + "/src/main/java/" + name.replace('.', '/') + "/package-info.java");
  }

  private static boolean isCore(String name) {
    return Files.exists(page("core", name));
  }

  static Stream<String> packages() {
    return CLASSES.stream().map(JavaClass::getPackageName).distinct().sorted();
  }

  @ParameterizedTest
  @MethodSource("packages")
  void aPackageUsesOnlyWhatItsPageAllows(String name) throws IOException {
    String text = Files.readString(page(isCore(name) ? "core" : "spark-job", name));
    Matcher list = Pattern.compile("May use: (.*?)\\.\\s", Pattern.DOTALL).matcher(text);
    assertThat(list.find()).as("the page of %s says what it may use", name).isTrue();
    List<String> allowed =
        Arrays.stream(list.group(1).split("[,\\s*]+")).map(word -> "gems." + word).toList();
    String[] others =
        packages()
            .filter(each -> !each.equals(name) && !allowed.contains(each))
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAPackage(name)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .check(CLASSES);
  }

  @Test
  void packagesFormNoCycle() {
    slices().matching("gems.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void coreKnowsNothingOfSparkOrHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage(packages().filter(ArchitectureTest::isCore).toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.spark..", "org.apache.hadoop..", "org.apache.commons..")
        .check(CLASSES);
  }

  @Test
  void onlyLinalgCallsBreezeOrNetlib() {
    noClasses()
        .that()
        .resideOutsideOfPackage("gems.linalg")
        .and()
        .doNotHaveSimpleName("GraphDictionary") // It hands a matrix on.
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("breeze..", "dev.ludovic..", "org.netlib..")
        .check(CLASSES);
  }
}
