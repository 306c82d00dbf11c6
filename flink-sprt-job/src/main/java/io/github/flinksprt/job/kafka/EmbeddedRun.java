package io.github.flinksprt.job.kafka;

import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.Pipeline;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.monitors.text.Failure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.flink.api.common.JobExecutionResult;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.DeploymentOptions;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.JobClient;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;
import org.apache.flink.util.ShutdownHookUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Runs a {@link KafkaJob} inside this process, with its checkpoints in a folder that it resumes
 * from.
 */
public final class EmbeddedRun {
  private final KafkaJob job;
  private final Path folder;
  private final Terminal terminal;
  private volatile boolean stopping;

  /** Each job has its own folder under {@code checkpoints}. */
  public EmbeddedRun(KafkaJob job, Path checkpoints, Terminal terminal) {
    this.job = job;
    this.folder = checkpoints.resolve(job.name()).toAbsolutePath();
    this.terminal = terminal;
  }

  /** Returns when bounded input ends, or once the process has been asked to stop. */
  public Summary run(int parallelism, @Nullable InProcess<RunListener> listener) throws Exception {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw Failure.file("keep checkpoints in", folder, e);
    }
    try (FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw Failure.usage(
            "Another run is using " + folder + ". Stop it, or give this job its own kafka.name.");
      }
      Path latest = Snapshots.latest(folder).orElse(null);
      StreamExecutionEnvironment env =
          Pipeline.embedded(options(latest, listener != null), parallelism);
      job.build(env, listener);
      terminal.say(
          "Running "
              + job.kafka
              + "."
              + (job.bounded ? "" : " Ctrl-C stops it, and the next run resumes."));
      Summary summary = new Summary(waitFor(env.executeAsync(job.name())), job.config);
      if (job.bounded && !stopping) {
        // The checkpoints hold this run's end offsets, at which the next bounded run would stop
        // too.
        for (Path stale : Snapshots.in(folder)) {
          FileUtils.deleteDirectory(stale.toFile());
        }
        if (latest == null && !summary.observedAnything()) {
          throw Failure.usage(
              "The topic "
                  + job.kafka.input()
                  + " has no usable record. Check the names of the fields, and the dead letters. "
                  + summary);
        }
      }
      terminal.say(summary.toString());
      return summary;
    }
  }

  private Configuration options(@Nullable Path latest, boolean reported) {
    Configuration options = job.options(new Configuration());
    if (!options.contains(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS)) {
      // An older checkpoint is needed if the latest holds an expired Kafka transaction.
      options.set(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS, 3);
    }
    if (options.contains(CheckpointingOptions.CHECKPOINTS_DIRECTORY)) {
      terminal.say(
          "Keeping checkpoints in "
              + folder
              + ": execution.checkpointing.dir is for a cluster, and --checkpoints for this run.");
    }
    options.set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, "file://" + folder);
    options.set(
        DeploymentOptions.JOB_STATUS_CHANGED_LISTENERS, List.of(RestartNotice.class.getName()));

    if (reported) {
      // A report must see each observation once, from the first.
      options.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    } else if (latest != null) {
      terminal.say(
          "Resuming from " + latest + ". Delete " + folder + " to start from the beginning.");
      options.set(StateRecoveryOptions.SAVEPOINT_PATH, "file://" + latest);
      options.set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.CLAIM);
    }
    return options;
  }

  private JobExecutionResult waitFor(JobClient client)
      throws InterruptedException, ExecutionException {
    Thread stopper = new Thread(() -> stop(client), "flink-sprt stop");
    Runtime.getRuntime().addShutdownHook(stopper);
    try {
      return client.getJobExecutionResult().get();
    } catch (InterruptedException e) {
      stop(client);
      throw e;
    } finally {
      ShutdownHookUtil.removeShutdownHook(
          stopper, "flink-sprt", LoggerFactory.getLogger(EmbeddedRun.class));
    }
  }

  /** A savepoint commits what is pending, so no open transaction blocks readers or expires. */
  private void stop(JobClient client) {
    stopping = true;
    try {
      String savepoint =
          client
              .stopWithSavepoint(false, "file://" + folder, SavepointFormatType.NATIVE)
              .get(60, TimeUnit.SECONDS);
      terminal.say("Stopped with the savepoint " + savepoint + ".");
    } catch (ExecutionException
        | TimeoutException
        | InterruptedException
        | IllegalStateException e) {
      terminal.say("Stopped without a savepoint; the next run resumes from the last checkpoint.");
    }
  }
}
