package io.github.flinksprt.job.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import org.apache.flink.util.FileUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SnapshotsTest {
  @TempDir Path folder;

  private Path snapshot(String name) throws IOException {
    Path snapshot = Files.createDirectories(folder.resolve("job").resolve(name));
    Files.createFile(snapshot.resolve("_metadata"));
    return snapshot;
  }

  @Test
  void checkpointsThatAreDeletedDuringTheSearchDoNotFailIt() throws Exception {
    Path kept = snapshot("chk-0");
    FutureTask<Void> churn =
        new FutureTask<>(
            () -> {
              for (int i = 1; i <= 2000; i++) {
                FileUtils.deleteDirectory(snapshot("chk-" + i).toFile());
              }
              return null;
            });
    new Thread(churn).start();
    do {
      assertThat(Snapshots.in(folder)).contains(kept);
    } while (!churn.isDone());
    churn.get();
    assertThat(Snapshots.latest(folder)).contains(kept);
  }
}
