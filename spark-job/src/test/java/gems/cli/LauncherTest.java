package gems.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The launcher's decisions, with scripts in place of Java and Maven. CI runs it with real ones. */
@DisabledOnOs(OS.WINDOWS)
class LauncherTest {
  @TempDir Path root;
  private Path checkout;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    root = root.toRealPath();
    checkout = root.resolve("a checkout, #1");
    for (String name :
        List.of(
            "pom.xml",
            "core/pom.xml",
            "spark-job/pom.xml",
            "conf/jvm.options",
            "core/src/main/A.java")) {
      write(checkout.resolve(name), "");
    }
    source = write(checkout.resolve("spark-job/src/main/B.java"), "one");
    Files.copy(
        Path.of(System.getProperty("gems.root"), "gems"),
        checkout.resolve("gems"),
        StandardCopyOption.COPY_ATTRIBUTES);
    script(
        "bin/java",
        """
        if [ "$1" = -version ]; then echo "openjdk version \\"${VERSION:-17}.0.1\\"" >&2; exit; fi
        printf '%s\\n' "$@" "ip=$SPARK_LOCAL_IP" "blas=$OPENBLAS_NUM_THREADS" "in=$PWD"
        """);
    script(
        "bin/mvn",
        """
        echo noise; echo build >> ../builds; sleep 0.1; [ -z "$BROKEN" ] || exit 1
        mkdir -p spark-job/target; : > spark-job/target/gems.jar
        for word; do
          case $word in -DoutputDirectory=*) mkdir "${word#*=}"; : > "${word#*=}/spark.jar";; esac
        done
        """);
    Files.createSymbolicLink(root.resolve("bin/link"), Path.of("../a checkout, #1/gems"));
    Files.createSymbolicLink(root.resolve("gems"), root.resolve("bin/link"));
  }

  private static Path write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  private void script(String name, String body) throws IOException {
    assertThat(write(root.resolve(name), "#!/bin/sh\n" + body).toFile().setExecutable(true))
        .isTrue();
  }

  private Process start(Map<String, String> variables, String... words) throws IOException {
    List<String> line = new ArrayList<>(List.of(root.resolve("gems").toString()));
    line.addAll(List.of(words));
    ProcessBuilder builder = new ProcessBuilder(line).directory(root.toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    builder.environment().merge("PATH", root + "/bin", (rest, first) -> first + ":" + rest);
    builder.environment().put("TMPDIR", root.toString());
    builder.environment().put("GEMS_JDKS", root + "/none:" + root + "/my jdks");
    builder.environment().putAll(variables);
    return builder.start();
  }

  private static Run finish(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Run(process.waitFor(), out, err);
  }

  private Run launch(Map<String, String> variables, String... words) throws Exception {
    return finish(start(variables, words));
  }

  private int builds() throws IOException {
    return Files.readAllLines(root.resolve("builds")).size();
  }

  @Test
  void buildsOnceForLaunchersThatStartTogetherAndAgainAfterAChange() throws Exception {
    for (Process process : List.of(start(Map.of(), "--help"), start(Map.of(), "--help"))) {
      assertThat(finish(process).succeeds().out()).doesNotContain("noise");
    }
    assertThat(launch(Map.of(), "--help").succeeds().err()).isEmpty();
    assertThat(builds()).isEqualTo(1);
    Files.writeString(source, "two");
    assertThat(launch(Map.of("BROKEN", "yes"), "--help").status()).isEqualTo(1);
    launch(Map.of(), "--help").succeeds();
    Files.delete(source);
    launch(Map.of(), "--help").succeeds();
    assertThat(builds()).isEqualTo(4);
  }

  @Test
  void passesWordsAsTheyAreAndGoesOnWithoutAnArchive() throws Exception {
    Run run = launch(Map.of("GEMS_MEMORY", "5g"), "train", "a b", "*", "").succeeds();
    assertThat(run.out().lines())
        .contains("@" + checkout + "/conf/jvm.options", "-Xmx5g")
        .endsWith("gems.cli.Main", "train", "a b", "*", "", "ip=127.0.0.1", "blas=1", "in=" + root);
    assertThat(run.err()).contains("without the archive");
    assertThat(launch(Map.of(), "train", "x").succeeds().err()).isEmpty();
  }

  @Test
  void sendsTheJarAndTheVectorModuleToOtherExecutors() throws Exception {
    write(
        root.resolve("job.conf"), "train { master = \"spark://master:7077\" }\n# master = local\n");
    Map<String, String> noSpark = Map.of("SPARK_HOME", root + "/spark");
    assertThat(launch(noSpark, "train", "--config", "job.conf").succeeds().out())
        .contains("a%20checkout%2C%20%231/", "executor.extraJavaOptions=--add-modules", "ip=\n");
    launch(noSpark, "train", "--master=yarn").isRefused("SPARK_HOME");
    script("spark/bin/spark-submit", "echo submitted \"$@\"");
    assertThat(launch(noSpark, "train", "--master=yarn").succeeds().out())
        .startsWith("submitted --master yarn")
        .endsWith(".jar train --master=yarn\n");
  }

  private String install(String name, String version, String modules) throws IOException {
    script("my jdks/" + name + "/bin/java", "echo \"ran " + name + " in $JAVA_HOME\"");
    return write(
            root.resolve("my jdks/" + name + "/release"),
            "JAVA_VERSION=\"%s\"\nMODULES=\"java.base %s\"\n".formatted(version, modules))
        .getParent()
        .toString();
  }

  @Test
  void takesAnotherJdkOnlyWhenTheGivenOneCannotWork() throws Exception {
    launch(Map.of(), "--help").succeeds();
    assertThat(launch(Map.of("VERSION", "29"), "--help").succeeds().err())
        .hasLineCount(1)
        .contains("Java 29", "JAVA_HOME");
    String vector = "jdk.incubator.vector";
    String lts = install("b", "21.0.4", vector);
    String newest = install("c", "25", vector);
    for (String unfit :
        List.of(
            install("a", "25.0.1", ""),
            install("d", "29", vector),
            install("e", "1.8.0", vector))) {
      Run run = launch(Map.of("JAVA_HOME", unfit), "--help").succeeds();
      assertThat(run.out()).isEqualTo("ran c in " + newest + "\n");
      assertThat(run.err()).hasLineCount(1).contains(unfit, newest);
    }
    assertThat(launch(Map.of("JAVA_HOME", lts), "--help"))
        .isEqualTo(new Run(0, "ran b in " + lts + "\n", ""));

    script("spark/bin/spark-submit", "echo \"$JAVA_HOME\"");
    Map<String, String> cluster = Map.of("JAVA_HOME", newest, "SPARK_HOME", root + "/spark");
    Path core = write(root.resolve("spark/jars/spark-core_2.13-4.0.1.jar"), "");
    assertThat(launch(cluster, "train", "--master=yarn").out()).isEqualTo(lts + "\n");
    Files.move(core, core.resolveSibling("spark-core_2.13-4.2.0.jar"));
    assertThat(launch(cluster, "train", "--master=yarn").out()).isEqualTo(newest + "\n");
  }

  @Test
  void givesSparkSettingsAsConfAndLeavesTheSitesJavaOptions() throws Exception {
    script("spark/bin/spark-submit", "echo \"$@\"; echo \"driver:$SPARK_SUBMIT_OPTS\"");
    Map<String, String> variables =
        Map.of(
            "SPARK_HOME", root + "/spark",
            "SPARK_SUBMIT_OPTS", "-Dsite=1",
            "GEMS_JAVA_OPTS", "-Dspark.executor.memory=8g -Xss2m -Dspark.jars=*");
    assertThat(launch(variables, "train", "--master=yarn").succeeds().out())
        .contains("--conf spark.executor.memory=8g --conf spark.jars=* ", "driver:-Dsite=1 --add-")
        .contains("spark.executorEnv.JDK_JAVA_OPTIONS=--add-modules=jdk.incubator.vector")
        .endsWith(" -Xss2m\n")
        .doesNotContain("extraJavaOptions", "--driver-java-options", "-Dspark.");
  }

  @Test
  void namesWhatIsWrongWithTheMachine() throws Exception {
    launch(Map.of("GEMS_MEMORY", "8"), "train").isRefused("GEMS_MEMORY", "8g");
    assertThat(launch(Map.of("VERSION", "11"), "train").err()).contains("not Java 17");
    assertThat(launch(Map.of("JAVA_HOME", root + "/none"), "train").err()).contains("JAVA_HOME");
  }
}
