package io.github.flinksprt.system;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.HasName;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureIT {
  private static final String ROOT = "io.github.flinksprt";
  private static final String STORED = ROOT + ".flink.internal";
  private static final String ENGINE = ROOT + ".engine";
  private static final String SPI = ENGINE + ".spi";
  private static final Set<String> PUBLIC = Set.of(ROOT, ROOT + ".flink", ROOT + ".sql");
  private static final List<String> ENGINE_STAGES =
      List.of(STORED + ".order", STORED + ".prepare", STORED + ".evaluate", STORED + ".emit");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("test-classes"))
          .importPackages(ROOT);

  private static void confine(List<String> packages, String... others) {
    String[] allowed =
        Stream.of(packages, List.of("java..", "org.jspecify..", ""), List.of(others))
            .flatMap(List::stream)
            .toArray(String[]::new);
    noClasses()
        .that()
        .resideInAnyPackage(packages.toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages(allowed)
        .check(CLASSES);
  }

  @Test
  void modulesKnowOnlyWhatTheyNeed() {
    confine(List.of(ROOT + ".internal.boost"), "org.apache.commons.numbers..");
    confine(
        List.of(ROOT, ROOT + ".internal.."),
        "org.apache.commons.numbers..",
        "org.apache.commons.math3..");
    confine(
        List.of(ROOT + ".flink..", ENGINE + ".."),
        ROOT,
        ROOT + ".internal",
        "org.apache.flink..",
        "org.slf4j",
        "com.tdunning..");
    confine(
        List.of(ROOT + ".monitors.."),
        ROOT,
        ROOT + ".internal",
        ENGINE + "..",
        "org.apache.flink.util",
        "org.snakeyaml..",
        "org.apache.commons..",
        "org.slf4j");
    confine(
        List.of(ROOT + ".sql.."),
        ROOT,
        ROOT + ".flink",
        ENGINE + "..",
        ROOT + ".monitors..",
        "org.apache.flink..",
        "org.apache.commons.text",
        "org.slf4j");
    forbid(
        ROOT + ".formats..",
        ROOT + ".kafka..",
        ROOT + ".web..",
        ROOT + ".job..",
        "org.apache.kafka..",
        "picocli..");
    forbid(
        ROOT + ".kafka..",
        ROOT + ".web..",
        ROOT + ".job..",
        "picocli..",
        "org.apache.flink.runtime.minicluster..",
        "org.apache.flink.client..");
    confine(
        List.of(ROOT + ".web.."),
        ROOT,
        ROOT + ".flink",
        SPI,
        ROOT + ".monitors..",
        ROOT + ".formats.output",
        ROOT + ".formats.io",
        "com.fasterxml.jackson..",
        "com.sun.net.httpserver",
        "org.apache.flink.types",
        "org.apache.flink.core.memory",
        "org.slf4j");
    forbid(ROOT + ".job..", "org.apache.kafka.clients..", ROOT + ".examples", ROOT + ".benchmarks");
  }

  @Test
  void otherModulesUseNeitherTheStagesNorTheKernels() {
    for (String module : List.of("monitors", "sql", "formats", "kafka", "web", "job")) {
      forbid(ROOT + "." + module + "..", STORED + "..", ROOT + ".internal.*");
    }
    forbid(ROOT + ".flink", ENGINE_STAGES.toArray(String[]::new));
  }

  /**
   * The public classes are what hidden code works on, and they name that code in turn. So does a
   * stored class with its serializer.
   */
  @Test
  void noPackagesImportEachOther() {
    slices()
        .matching("io.github.(**)")
        .should()
        .beFreeOfCycles()
        .ignoreDependency(
            describe("public", from -> PUBLIC.contains(from.getPackageName())),
            describe("hidden", to -> !PUBLIC.contains(to.getPackageName())))
        .ignoreDependency(
            JavaClass.Predicates.resideInAPackage(SPI),
            JavaClass.Predicates.simpleNameEndingWith("Serializer"))
        .check(CLASSES);
  }

  private static void forbid(String from, String... targets) {
    noClasses()
        .that()
        .resideInAPackage(from)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(targets)
        .check(CLASSES);
  }

  /**
   * Inside the engine a stage calls the next. Outside it, stages meet only in the data that they
   * pass on.
   */
  @Test
  void noStageKnowsAnEarlierOne() {
    List<String> stages = new ArrayList<>(List.of(ROOT + ".formats", ROOT + ".monitors.bind"));
    stages.addAll(ENGINE_STAGES);
    stages.add(ROOT + ".formats.output");
    for (int from = 0; from < stages.size(); from++) {
      for (int to = 0; to < stages.size(); to++) {
        boolean allowed =
            to == from
                || (to > from
                    && ENGINE_STAGES.containsAll(List.of(stages.get(from), stages.get(to))));
        if (!allowed) {
          forbid(stages.get(from), stages.get(to));
        }
      }
    }
    forbid(STORED, ENGINE_STAGES.toArray(String[]::new));
    forbid(ROOT + ".internal.boost", ROOT + ".internal.kernel");
    forbid(
        ROOT + ".internal.kernel",
        ROOT + ".internal.experiment",
        ROOT + ".internal.anomaly",
        ROOT + ".internal.optimal");
  }

  @Test
  void theStagesSeeFlinkOnlyThroughTheHost() {
    confine(
        ENGINE_STAGES,
        ROOT,
        ROOT + ".internal",
        ROOT + ".flink",
        STORED,
        STORED + ".upgrade",
        SPI,
        "org.slf4j",
        "org.apache.flink.api.common.state",
        "org.apache.flink.api.java.tuple",
        "org.apache.flink.types",
        "com.tdunning..",
        "org.apache.flink.core.memory");
    forbid(STORED + "..", ENGINE);
  }

  @Test
  void noUnionState() {
    noClasses()
        .should()
        .callMethodWhere(JavaCall.Predicates.target(HasName.Predicates.name("getUnionListState")))
        .because(
            "Flink aborts a checkpoint of it once some tasks have finished and others have not, as"
                + " happens by chance in a stop with a savepoint")
        .check(CLASSES);
  }

  /** What is in the file is promised for good: lines may be added to it, and never removed. */
  @Test
  void thePublicSurfaceIsTheListedOne() throws IOException {
    SortedSet<String> surface = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      Class<?> loaded = PUBLIC.contains(type.getPackageName()) ? type.reflect() : null;
      if (loaded != null && java.lang.reflect.Modifier.isPublic(loaded.getModifiers())) {
        surface.add(loaded.toGenericString() + " < " + loaded.getGenericSuperclass());
        Stream.<java.lang.reflect.Member[]>of(
                loaded.getDeclaredFields(),
                loaded.getDeclaredConstructors(),
                loaded.getDeclaredMethods())
            .flatMap(Stream::of)
            .filter(
                member ->
                    !member.isSynthetic()
                        && (member.getModifiers()
                                & (java.lang.reflect.Modifier.PUBLIC
                                    | java.lang.reflect.Modifier.PROTECTED))
                            != 0)
            .forEach(member -> surface.add(member.toString()));
      }
    }
    Path actual =
        Files.write(
            Path.of("target/public-api.txt"),
            surface.stream()
                .map(line -> line.replace(ROOT + ".", "").replace("java.lang.", ""))
                .toList());
    assertThat(actual)
        .hasSameTextualContentAs(Path.of("src/test/resources/public-api.txt"))
        .content()
        .doesNotContain("internal.");
  }
}
