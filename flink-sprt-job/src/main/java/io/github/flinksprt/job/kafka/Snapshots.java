package io.github.flinksprt.job.kafka;

import io.github.flinksprt.monitors.text.Failure;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.flink.runtime.checkpoint.Checkpoints;
import org.apache.flink.runtime.checkpoint.OperatorState;
import org.apache.flink.runtime.state.IncrementalKeyedStateHandle;
import org.apache.flink.runtime.state.SavepointKeyedStateHandle;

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

  /** The only state backend that can open the snapshot; empty if any can. */
  static Optional<String> backend(Path snapshot) throws IOException {
    return operators(snapshot).stream()
        .flatMap(operator -> operator.getStates().stream())
        .flatMap(subtask -> subtask.getManagedKeyedState().stream())
        .filter(state -> !(state instanceof SavepointKeyedStateHandle))
        .map(state -> state instanceof IncrementalKeyedStateHandle ? "rocksdb" : "hashmap")
        .findAny();
  }

  static boolean hasOperator(Path snapshot, String uid) throws IOException {
    return operators(snapshot).stream()
        .anyMatch(operator -> operator.getOperatorUid().filter(uid::equals).isPresent());
  }

  private static Collection<OperatorState> operators(Path snapshot) throws IOException {
    try (DataInputStream in =
        new DataInputStream(
            new BufferedInputStream(Files.newInputStream(snapshot.resolve(METADATA))))) {
      return Checkpoints.loadCheckpointMetadata(
              in, Snapshots.class.getClassLoader(), snapshot.toUri().toString())
          .getOperatorStates();
    } catch (IOException e) {
      throw Failure.other(
          "Cannot read the checkpoint "
              + snapshot
              + " ("
              + e
              + "). Move it away to resume from the one before.");
    }
  }

  static Optional<Path> latest(Path folder) throws IOException {
    return in(folder).stream()
        .max(
            Comparator.comparingLong(
                snapshot -> snapshot.resolve(METADATA).toFile().lastModified()));
  }
}
