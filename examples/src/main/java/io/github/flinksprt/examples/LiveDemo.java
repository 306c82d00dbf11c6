package io.github.flinksprt.examples;

import io.github.flinksprt.job.Main;
import io.github.flinksprt.job.io.Terminal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.flink.util.FileUtils;
import org.apache.flink.util.ShutdownHookUtil;
import org.apache.kafka.clients.producer.Producer;
import org.slf4j.LoggerFactory;

/**
 * The demo's records at a pace that can be followed, through a live job and onto the page of {@code
 * watch}.
 */
final class LiveDemo {
  /**
   * The experiments decide within so many ticks, which therefore pass slowly. The whole story takes
   * about four minutes.
   */
  private static final int EARLY_TICKS = 480;

  private static final long EARLY_TICK_MILLIS = 250;
  private static final long TICK_MILLIS = 75;

  /**
   * After the story it goes on slowly, since a job whose input has stopped would rightly raise
   * alarms.
   */
  private static final long LATER_TICK_MILLIS = 2000;

  private final Terminal terminal;

  LiveDemo(Terminal terminal) {
    this.terminal = terminal;
  }

  /** Returns only if the job or the page has failed. */
  int run(int port) throws Exception {
    // It would warn that the week of history has no record for most monitors.
    System.setProperty(
        "org.slf4j.simpleLogger.log.io.github.flinksprt.job.pipeline.MonitorHealth", "off");
    Path folder = Files.createTempDirectory("flink-sprt-demo-");
    terminal.say("Starting a Kafka broker on this machine.");
    LocalBroker broker = LocalBroker.start();
    CompletableFuture<Integer> job = new CompletableFuture<>();
    CompletableFuture<Integer> page = new CompletableFuture<>();
    ShutdownHookUtil.addShutdownHook(
        () -> {
          // The job stops by a hook of its own, and needs the broker for that.
          job.completeOnTimeout(1, 15, TimeUnit.SECONDS).join();
          broker.close();
          FileUtils.deleteDirectory(folder.toFile());
        },
        "demo",
        LoggerFactory.getLogger(LiveDemo.class));
    Topics topics = new Topics(broker.address());
    String config = Demo.prepare(topics, folder).toString();
    topics.create("events", 3);
    terminal.say("What will happen:\n" + DemoTraffic.STORY.indent(2).stripTrailing());
    launch(job, "run", "--config", config, "--checkpoints", folder.toString());
    try (Producer<String, String> producer = topics.producer()) {
      DemoTraffic traffic = new DemoTraffic(producer, "events");
      traffic.history();
      launch(page, "watch", "--config", config, "--port", Integer.toString(port));
      for (int tick = 0; !job.isDone() && !page.isDone(); tick++) {
        traffic.tick(tick);
        if (tick % 500 == 250) {
          traffic.faultyReading(tick);
        }
        Thread.sleep(
            tick < EARLY_TICKS
                ? EARLY_TICK_MILLIS
                : tick < DemoTraffic.TICKS ? TICK_MILLIS : LATER_TICK_MILLIS);
      }
    }
    return (job.isDone() ? job : page).join();
  }

  private void launch(CompletableFuture<Integer> exit, String... arguments) {
    new Thread(() -> exit.complete(Main.run(terminal, arguments)), arguments[0]).start();
  }
}
