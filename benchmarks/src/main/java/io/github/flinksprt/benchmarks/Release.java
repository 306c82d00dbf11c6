package io.github.flinksprt.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Builds the job jar of an earlier release from the repository's history. */
final class Release {
  /** The commit that wrote state format 1. */
  static final String FORMAT_1 = "d613df0";

  private Release() {}

  static Path jobJar(Path root, String commit) throws IOException, InterruptedException {
    Path folder = root.resolve("benchmarks/target/releases").resolve(commit);
    Path jar = folder.resolve("flink-sprt-job/target/flink-sprt-job.jar");
    if (!Files.exists(jar)) {
      System.err.println("Building the release " + commit + ".");
      Files.createDirectories(folder);
      Processes.run(
          root, "git", "archive", "--output", folder.resolve("source.tar").toString(), commit);
      Processes.run(folder, "tar", "-xf", "source.tar");
      Processes.run(
          folder,
          "mvn",
          "-B",
          "-q",
          "-Dquick",
          "-Dmaven.test.skip",
          "-pl",
          "flink-sprt-job",
          "-am",
          "package");
    }
    return jar;
  }
}
