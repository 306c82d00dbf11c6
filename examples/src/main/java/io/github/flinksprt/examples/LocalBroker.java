package io.github.flinksprt.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.monitors.text.Failure;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.StringReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import kafka.tools.StorageTool;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;

/** A real Kafka broker of one node in this process, reachable from this machine only. */
public final class LocalBroker implements AutoCloseable {
  private final Path folder;
  private final Properties settings;
  private final String address;
  private @Nullable KafkaRaftServer server;

  private LocalBroker(Path folder, int port, Map<String, String> overrides) throws IOException {
    this.folder = folder;
    address = "127.0.0.1:" + port;
    settings = Utils.loadProps(prepare(folder, port, overrides).toString());
  }

  /** Formats a broker's storage in the folder, and returns the file of its settings. */
  public static Path prepare(Path folder, int port, Map<String, String> overrides)
      throws IOException {
    String address = "127.0.0.1:" + port;
    String controller = "127.0.0.1:" + freePort();
    Properties settings = new Properties();
    settings.load(
        new StringReader(
"""
process.roles=broker,controller
node.id=1
controller.listener.names=CONTROLLER
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
transaction.state.log.num.partitions=1
share.coordinator.state.topic.replication.factor=1
share.coordinator.state.topic.min.isr=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=2097152
"""));
    settings.setProperty("controller.quorum.voters", "1@" + controller);
    settings.setProperty("listeners", "PLAINTEXT://" + address + ",CONTROLLER://" + controller);
    settings.setProperty("advertised.listeners", "PLAINTEXT://" + address);
    settings.setProperty("log.dirs", folder.resolve("data").toString());
    overrides.forEach(settings::setProperty);
    return format(folder, settings);
  }

  /** On a free port, with its data in a temporary folder that {@link #close} deletes. */
  public static LocalBroker start() throws IOException {
    return start(freePort(), Map.of());
  }

  /** On that port, with those broker settings. */
  public static LocalBroker start(int port, Map<String, String> overrides) throws IOException {
    try {
      new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
    } catch (IOException e) {
      throw Failure.usage(
          "Cannot listen on 127.0.0.1:"
              + port
              + " ("
              + e.getMessage()
              + "). Choose another with --port.");
    }
    LocalBroker broker =
        new LocalBroker(Files.createTempDirectory("flink-sprt-broker-"), port, overrides);

    broker.resume();
    return broker;
  }

  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static Path format(Path folder, Properties settings) throws IOException {
    Path file = folder.resolve("server.properties");
    try (OutputStream out = Files.newOutputStream(file)) {
      settings.store(out, null);
    }
    String[] arguments = {
      "format", "--cluster-id", Uuid.randomUuid().toString(), "--config", file.toString()
    };
    if (StorageTool.execute(
            arguments, new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
        != 0) {
      throw new IOException("Cannot format the broker's storage in " + folder);
    }
    return file;
  }

  /** As {@code bootstrap-servers} takes it. */
  public String address() {
    return address;
  }

  /** Shuts the broker down, and keeps its data. */
  public synchronized void halt() {
    if (server != null) {
      server.shutdown();
      server.awaitShutdown();
      server = null;
    }
  }

  /** Starts a halted broker again. */
  public synchronized void resume() {
    server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
    server.startup();
  }

  @Override
  public synchronized void close() throws IOException {
    halt();
    FileUtils.deleteDirectory(folder.toFile());
  }
}
