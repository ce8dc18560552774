package gems;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Imports point one way. */
class ArchitectureTest {
  private static final List<String> CORE =
      List.of("data", "linalg", "graph", "basis", "coding", "learn", "baseline", "tasks", "api");
  private static final List<String> JOB = List.of("io", "spark", "ml", "report", "cli");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(place -> !place.contains("test-classes"))
          .importPackages("gems");

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "gems." + name + "..").toArray(String[]::new);
  }

  @Test
  void aPackageUsesOnlyThoseBeforeIt() {
    List<String> all = Stream.concat(CORE.stream(), JOB.stream()).toList();
    for (int i = 0; i + 1 < all.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(packages(all)[i])
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(all.subList(i + 1, all.size())))
          .check(CLASSES);
    }
  }

  @Test
  void coreKnowsNothingOfSparkOrHadoop() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(CORE))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache..", "scala..")
        .check(CLASSES);
  }

  @Test
  void onlyLinalgCallsNetlib() {
    noClasses()
        .that()
        .resideOutsideOfPackage("gems.linalg")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("dev.ludovic..", "org.netlib..")
        .check(CLASSES);
  }
}
