package io.github.flinksprt.job.kafka;

import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.metrics.RunMetrics;
import io.github.flinksprt.job.metrics.StatusLine;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.Pipeline;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.kafka.Preflight;
import io.github.flinksprt.monitors.text.Failure;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateBackendOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.RecoveryClaimMode;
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
  private final int parallelism;
  private final RunMetrics metrics;
  private final Terminal terminal;
  private final CountDownLatch ended = new CountDownLatch(1);
  private boolean reusesIds;
  private volatile @Nullable LocalJob running;
  private volatile boolean stopping;

  /** Each job has its own folder under {@code checkpoints}. */
  public EmbeddedRun(
      KafkaJob job, Path checkpoints, int parallelism, RunMetrics metrics, Terminal terminal) {
    this.metrics = metrics;
    this.job = job;
    this.folder = checkpoints.resolve(job.name()).toAbsolutePath();
    this.parallelism = parallelism;
    this.terminal = terminal;
  }

  /** Returns when bounded input ends, or once the process has been asked to stop. */
  public Summary run(@Nullable InProcess<RunListener> listener) throws Exception {
    try {
      Files.createDirectories(folder);
    } catch (IOException e) {
      throw Failure.file("keep checkpoints in", folder, e);
    }
    Thread stopper = new Thread(this::stopAndWait, "flink-sprt stop");
    try (FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw Failure.usage(
            "Another run is using " + folder + ". Stop it, or give this job its own kafka.name.");
      }
      Preflight.allowLoginUrls(job.kafka);
      reusesIds = job.prepare(true, terminal);
      Runtime.getRuntime().addShutdownHook(stopper);
      return runLocked(listener);
    } catch (InterruptedException e) {
      stop();
      throw e;
    } finally {
      ended.countDown();
      ShutdownHookUtil.removeShutdownHook(
          stopper, "flink-sprt", LoggerFactory.getLogger(EmbeddedRun.class));
    }
  }

  private Summary runLocked(@Nullable InProcess<RunListener> listener) throws Exception {
    Path latest = Snapshots.latest(folder).orElse(null);
    Configuration options = options(listener != null);
    if (listener == null && latest != null) {
      terminal.say(
          "Resuming from " + latest + ". Delete " + folder + " to start from the beginning.");
    }
    terminal.say(
        "Running "
            + job.kafka
            + "."
            + (job.bounded ? "" : " Ctrl-C stops it, and the next run resumes."));
    if (listener == null && latest != null) {
      convertState(latest, options);
    }
    LocalJob started = start(options, listener);
    StatusLine status = new StatusLine(metrics, terminal);
    Summary summary =
        new Summary(started.await(status::printIfDue), job.config, job.bounded && !stopping);
    if (job.bounded && !stopping) {
      // The checkpoints hold this run's end offsets, at which the next bounded run would stop too.
      for (Path stale : Snapshots.in(folder)) {
        FileUtils.deleteDirectory(stale.toFile());
      }
      if (latest == null) {
        job.demandUsable(summary);
      }
    }
    terminal.say(
        (started.hasRestarted() ? "These counts are partial, because the job has restarted. " : "")
            + summary);
    return summary;
  }

  private Configuration options(boolean reported) {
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
    metrics.attachTo(options);
    if (reported) {
      // A report must see each observation once, from the first.
      options.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    }
    return options;
  }

  /** From the latest snapshot in the folder, unless there is a listener. */
  private LocalJob start(Configuration options, @Nullable InProcess<RunListener> listener)
      throws Exception {
    Configuration all = new Configuration(options);
    Path latest = listener == null ? Snapshots.latest(folder).orElse(null) : null;
    if (latest != null) {
      all.set(StateRecoveryOptions.SAVEPOINT_PATH, "file://" + latest)
          .set(StateRecoveryOptions.RESTORE_MODE, RecoveryClaimMode.CLAIM);
      if (!job.config.joins() && Snapshots.hasOperator(latest, Pipeline.JOIN)) {
        terminal.say(
            "The config has no experiment with a unit any more, so the units that were stored for"
                + " one are dropped.");
        all.set(StateRecoveryOptions.SAVEPOINT_IGNORE_UNCLAIMED_STATE, true);
      }
    }
    StreamExecutionEnvironment env = FlinkOptions.embedded(all, parallelism);
    job.build(env, reusesIds, listener);
    LocalJob started = new LocalJob(env, job.name(), job.kafka, folder, terminal);
    running = started;
    return started;
  }

  /**
   * A checkpoint opens only on the backend that wrote it, so that one runs for as long as a
   * savepoint takes.
   */
  private void convertState(Path latest, Configuration options) throws Exception {
    String wanted = options.get(StateBackendOptions.STATE_BACKEND).toLowerCase(Locale.ROOT);
    String other =
        Snapshots.backend(latest)
            .filter(backend -> wanted.contains(backend.equals("rocksdb") ? "hashmap" : "rocksdb"))
            .orElse(null);
    if (other == null) {
      return;
    }
    terminal.say("Converting the state, which was stored by the " + other + " backend.");
    LocalJob converter =
        start(new Configuration(options).set(StateBackendOptions.STATE_BACKEND, other), null);
    converter.awaitRunning();
    if (converter.stop(Duration.ofDays(1)) == null) {
      throw Failure.other(
          "Cannot convert the state. Run the job with state.backend.type "
              + other
              + ", stop it with Ctrl-C, and then change the backend.");
    }
    converter.await(() -> {});
    terminal.say("Converted the state.");
  }

  /** A savepoint commits what is pending, so no open transaction blocks readers or expires. */
  private boolean stop() {
    stopping = true;
    LocalJob current = running;
    String savepoint = current == null ? null : current.stop(Duration.ofMinutes(1));
    terminal.say(
        savepoint == null
            ? "Stopped without a savepoint; the next run resumes from the last checkpoint."
            : "Stopped with the savepoint " + savepoint + ".");
    return savepoint != null;
  }

  /** The process ends with this, so it waits for the summary. */
  private void stopAndWait() {
    try {
      if (stop() && !ended.await(5, TimeUnit.SECONDS)) {
        terminal.say("Flink gave no counts in time.");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
