package io.github.flinksprt.examples;

import io.github.flinksprt.job.Commands;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.monitors.text.Failure;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.apache.flink.util.ShutdownHookUtil;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * The commands that need a Kafka broker or Flink's SQL planner, and so exist only in a checkout.
 */
@Command(name = "flink-sprt", mixinStandardHelpOptions = true, scope = ScopeType.INHERIT)
public final class Tools {
  private final Terminal terminal;

  private Tools(Terminal terminal) {
    this.terminal = terminal;
  }

  public static void main(String[] args) {
    Terminal terminal = Terminal.system();
    System.exit(Commands.execute(new Tools(terminal), terminal, args));
  }

  @Command(
      name = "demo",
      description = "Streams sample experiments and sensors through a real Kafka broker and Flink.")
  int demo(
      @Option(
              names = "--report",
              paramLabel = "FILE.html",
              description = "Also write a page of decisions and charts.")
          @Nullable Path report,
      @Option(
              names = "--watch",
              description = "Stream at a pace that can be followed on a live page, until Ctrl-C.")
          boolean watch,
      @Option(
              names = "--port",
              paramLabel = "PORT",
              defaultValue = "8090",
              description = "That page's port. Default: 8090.")
          int port)
      throws Exception {
    if (watch && report != null) {
      throw Failure.usage(
          "--report needs input that ends, and --watch streams until Ctrl-C. Keep one.");
    }
    return watch ? new LiveDemo(terminal).run(port) : new Demo(terminal).run(report);
  }

  @Command(
      name = "sql",
      description =
          "Runs a Flink SQL script on embedded Flink, and prints each query's rows as JSON Lines.")
  int sql(
      @Option(
              names = "--file",
              paramLabel = "FILE.sql",
              required = true,
              description = "The script.")
          Path file)
      throws Exception {
    new SqlRunner(terminal).run(file);
    return 0;
  }

  @Command(
      name = "broker",
      description = "Runs a Kafka broker on 127.0.0.1 until Ctrl-C. Its data is not kept.")
  int broker(
      @Option(
              names = "--port",
              paramLabel = "PORT",
              defaultValue = "9092",
              description = "Default: 9092.")
          int port,
      @Option(
              names = "--traffic",
              description = "Also write the demo's records to the topic 'events'.")
          boolean traffic,
      @Option(
              names = "--load",
              paramLabel = "FILE",
              description =
                  "Also write the rows of a .csv or .jsonl file as JSON, to a topic named as the"
                      + " file.")
          @Nullable Path file)
      throws Exception {
    String topic = file == null ? null : SampleFiles.topic(file);
    if (port < 1 || port > 65_535) {
      throw Failure.usage("--port must be from 1 to 65535.");
    }
    LocalBroker broker = LocalBroker.start(port, Map.of());
    ShutdownHookUtil.addShutdownHook(broker, "broker", LoggerFactory.getLogger(Tools.class));
    if (traffic) {
      DemoTraffic.send(new Topics(broker.address()), "events");
    }
    if (file != null) {
      terminal.say(
          "Wrote "
              + SampleFiles.load(file, new Topics(broker.address()))
              + " records to the topic "
              + topic
              + ".");
    }
    terminal.say(
        "Kafka is listening on "
            + broker.address()
            + ". Topics are created when first written. Ctrl-C stops it.");
    new CountDownLatch(1).await();
    return 0;
  }
}
