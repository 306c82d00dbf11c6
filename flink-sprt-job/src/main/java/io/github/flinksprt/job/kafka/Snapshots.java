package io.github.flinksprt.job.kafka;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the checkpoints and savepoints in an embedded job's folder. */
final class Snapshots {
  private static final String METADATA = "_metadata";

  private Snapshots() {}

  /**
   * The folder of each. Flink goes on deleting some after a job has ended, and those that vanish
   * meanwhile are passed over.
   */
  static List<Path> in(Path folder) throws IOException {
    List<Path> found = new ArrayList<>();
    Files.walkFileTree(
        folder,
        Set.of(),
        3,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
            if (file.endsWith(METADATA)) {
              found.add(file.getParent());
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path file, IOException cause) throws IOException {
            if (cause instanceof NoSuchFileException) {
              return FileVisitResult.CONTINUE;
            }
            throw cause;
          }
        });
    return found;
  }

  static Optional<Path> latest(Path folder) throws IOException {
    return in(folder).stream()
        .max(
            Comparator.comparingLong(
                snapshot -> snapshot.resolve(METADATA).toFile().lastModified()));
  }
}
