package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.github.flinksprt.examples.LocalBroker;
import io.github.flinksprt.examples.Topics;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.flink.util.FileUtils;
import org.jspecify.annotations.Nullable;

/** A Kafka broker and a Flink cluster as separate processes on 127.0.0.1, from their Maven jars. */
public final class Cluster implements AutoCloseable {
  /** An environment variable of every process, for checking that its value reaches no log. */
  public static final String SECRET_VARIABLE = "KAFKA_PASSWORD";

  public static final String SECRET = "correct-horse-battery";
  private static final String FLINK = "org.apache.flink.";

  public final Path folder = Files.createTempDirectory("flink-sprt-cluster-");
  public final Topics topics;

  public final Path jobJar;
  private final List<String> javaOptions;
  private final Path brokerSettings;
  private String flinkJars;
  private final int restPort = LocalBroker.freePort();
  private final int zooKeeperPort = LocalBroker.freePort();
  private final Map<String, Process> processes = new ConcurrentHashMap<>();
  private final Thread reaper =
      new Thread(() -> processes.values().forEach(Process::destroyForcibly));
  private final HttpClient http = HttpClient.newHttpClient();

  /** Starts nothing yet. Without a version, Flink is the one that the project builds against. */
  public Cluster(Path root, @Nullable String flinkVersion, Map<String, String> options)
      throws Exception {
    Runtime.getRuntime().addShutdownHook(reaper);
    // Flink's scripts would pass this on.
    javaOptions = Stream.ofNullable(options.get("env.java.opts.all")).toList();
    jobJar = root.resolve("flink-sprt-job/target/flink-sprt-job.jar");
    int brokerPort = LocalBroker.freePort();
    topics = new Topics("127.0.0.1:" + brokerPort);
    brokerSettings = LocalBroker.prepare(folder, brokerPort, Map.of());
    Path jars = folder.resolve("flink.classpath");
    List<String> maven =
        new ArrayList<>(
            List.of(
                "mvn",
                "-B",
                "-q",
                "-f",
                root.resolve("benchmarks/cluster/pom.xml").toString(),
                "dependency:build-classpath",
                "-DincludeScope=runtime",
                "-Dmdep.outputFile=" + jars));
    if (flinkVersion != null) {
      maven.add("-Dflink.version=" + flinkVersion);
    }
    finish("maven", start("maven", maven));
    flinkJars = Files.readString(jars).strip();
    writeFlinkConfig(options);
  }

  private void writeFlinkConfig(Map<String, String> options) throws IOException {
    Map<String, String> all = new TreeMap<>(options);
    for (String host :
        List.of(
            "jobmanager.rpc.address",
            "jobmanager.bind-host",
            "taskmanager.bind-host",
            "taskmanager.host",
            "rest.address",
            "rest.bind-address")) {
      all.put(host, "127.0.0.1");
    }
    all.put("rest.port", Integer.toString(restPort));
    all.put("jobmanager.rpc.port", Integer.toString(LocalBroker.freePort()));
    all.put("high-availability.zookeeper.quorum", "127.0.0.1:" + zooKeeperPort);
    all.put("high-availability.storageDir", "file://" + folder.resolve("ha"));
    all.put("io.tmp.dirs", folder.toString());
    all.put("execution.checkpointing.dir", "file://" + folder.resolve("checkpoints"));
    all.put("execution.checkpointing.savepoint-dir", "file://" + folder.resolve("savepoints"));
    // Flink's scripts work out the memory settings; without them each must be given.
    Files.writeString(
        folder.resolve("config.yaml"),
        """
        taskmanager.cpu.cores: 2
        taskmanager.memory.task.heap.size: 1536m
        taskmanager.memory.task.off-heap.size: 0m
        taskmanager.memory.framework.heap.size: 128m
        taskmanager.memory.framework.off-heap.size: 128m
        taskmanager.memory.managed.size: 512m
        taskmanager.memory.network.min: 64m
        taskmanager.memory.network.max: 64m
        taskmanager.memory.jvm-metaspace.size: 256m
        taskmanager.memory.jvm-overhead.min: 192m
        taskmanager.memory.jvm-overhead.max: 192m
        """
            + all.entrySet().stream()
                .map(option -> option.getKey() + ": " + option.getValue() + "\n")
                .collect(Collectors.joining()));
  }

  private Process start(String name, List<String> command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(
                ProcessBuilder.Redirect.appendTo(folder.resolve(name + ".log").toFile()));
    builder
        .environment()
        .putAll(
            Map.of(
                "FLINK_CONF_DIR",
                folder.toString(),
                "FLINK_LIB_DIR",
                folder.resolve("lib").toString(),
                SECRET_VARIABLE,
                SECRET));
    Process process = builder.start();
    processes.put(name, process);
    return process;
  }

  private Process java(String name, String classpath, String main, List<String> arguments)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Processes.JAVA,
                "-Xmx2g",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "-cp",
                classpath,
                main));
    command.addAll(1, javaOptions);
    command.addAll(arguments);
    return start(name, command);
  }

  private String finish(String name, Process process) throws IOException, InterruptedException {
    boolean ended = process.waitFor(5, TimeUnit.MINUTES);
    String log = log(name);
    if (!ended || process.exitValue() != 0) {
      throw new IllegalStateException(
          name + " has failed:\n" + log.substring(Math.max(0, log.length() - 6000)));
    }
    return log;
  }

  /** Gives the jar to the Flink processes that start from now on, as their lib folder would. */
  public void addToLib(Path jar) {
    flinkJars = jar + File.pathSeparator + flinkJars;
  }

  public void startBroker() throws IOException {
    java(
        "broker",
        System.getProperty("java.class.path"),
        "kafka.Kafka",
        List.of(brokerSettings.toString()));
  }

  /** For a cluster whose options ask for high availability. */
  public void startZooKeeper() throws IOException {
    Path settings =
        Files.writeString(
            folder.resolve("zoo.cfg"),
            "clientPortAddress=127.0.0.1\nclientPort="
                + zooKeeperPort
                + "\ndataDir="
                + folder.resolve("zookeeper")
                + "\ntickTime=1000\nadmin.enableServer=false\n");
    java(
        "zookeeper",
        flinkJars,
        FLINK + "shaded.zookeeper3.org.apache.zookeeper.server.ZooKeeperServerMain",
        List.of(settings.toString()));
  }

  public void startSession() throws IOException {
    java(
        "jobmanager",
        flinkJars,
        FLINK + "runtime.entrypoint.StandaloneSessionClusterEntrypoint",
        List.of("--configDir", folder.toString()));
  }

  /** What the Flink image runs for {@code standalone-job}, with the job jar in {@code usrlib}. */
  public void startApplication(List<String> arguments) throws IOException {
    Files.createDirectories(folder.resolve("lib"));
    Files.copy(
        jobJar, Files.createDirectories(folder.resolve("usrlib")).resolve(jobJar.getFileName()));
    java(
        "jobmanager",
        flinkJars,
        FLINK + "container.entrypoint.StandaloneApplicationClusterEntryPoint",
        Stream.concat(Stream.of("--configDir", folder.toString()), arguments.stream()).toList());
  }

  public void startTaskManager() throws IOException {
    java(
        "taskmanager",
        flinkJars,
        FLINK + "runtime.taskexecutor.TaskManagerRunner",
        List.of("--configDir", folder.toString()));
  }

  /** Sends SIGKILL to the broker, the jobmanager or the taskmanager. */
  public void kill(String name) throws InterruptedException {
    requireNonNull(processes.remove(name)).destroyForcibly().waitFor();
  }

  /** Runs Flink's client, and returns what follows the last {@code marker} in its output. */
  private String client(String marker, List<String> arguments)
      throws IOException, InterruptedException {
    String log =
        finish("client", java("client", flinkJars, FLINK + "client.cli.CliFrontend", arguments));
    return log.substring(log.lastIndexOf(marker) + marker.length()).split("\\s", 2)[0];
  }

  /** Submits a job jar, and returns the job's id. */
  public String submit(Path jar, Path config, int parallelism, @Nullable String savepoint)
      throws Exception {
    waitUntil("the JobManager answers", () -> rest("/overview").has("flink-version"));
    List<String> arguments =
        new ArrayList<>(List.of("run", "-d", "-p", Integer.toString(parallelism)));
    if (savepoint != null) {
      arguments.addAll(List.of("-s", savepoint));
    }
    arguments.addAll(List.of(jar.toString(), "run", "--config", config.toString()));
    return client("submitted with JobID ", arguments);
  }

  /** Stops the job, and returns its savepoint. */
  public String stop(String job) throws IOException, InterruptedException {
    return client("Savepoint completed. Path: ", List.of("stop", job));
  }

  public void cancel(String job) throws IOException, InterruptedException {
    http.send(
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort + "/jobs/" + job))
            .method("PATCH", HttpRequest.BodyPublishers.noBody())
            .build(),
        HttpResponse.BodyHandlers.discarding());
  }

  /** Missing while the JobManager does not answer. */
  public JsonNode rest(String path) throws InterruptedException {
    try {
      return new ObjectMapper()
          .readTree(
              http.send(
                      HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + restPort + path))
                          .build(),
                      HttpResponse.BodyHandlers.ofString())
                  .body());
    } catch (IOException e) {
      return MissingNode.getInstance();
    }
  }

  public void waitUntil(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(8);
    while (!condition.call()) {
      if (System.nanoTime() > deadline) {
        String log = log("jobmanager");
        throw new IllegalStateException(
            "Gave up waiting until "
                + what
                + ". The JobManager's log ends:\n"
                + log.substring(Math.max(0, log.length() - 6000)));
      }
      Thread.sleep(200);
    }
  }

  public String log(String process) throws IOException {
    return Files.readString(folder.resolve(process + ".log"));
  }

  /** Whether the secret is in a log, or in what the web UI shows of that job. */
  public boolean leaksSecret(String job) throws IOException, InterruptedException {
    StringBuilder shown = new StringBuilder();
    for (String log : List.of("jobmanager", "taskmanager", "client")) {
      shown.append(log(log));
    }
    for (String page : List.of("", "/config", "/plan", "/exceptions", "/jobmanager/config")) {
      shown.append(rest("/jobs/" + job + page));
    }
    return shown.indexOf(SECRET) >= 0;
  }

  @Override
  public void close() throws IOException {
    processes.values().forEach(process -> process.destroyForcibly().onExit().join());
    Runtime.getRuntime().removeShutdownHook(reaper);
    FileUtils.deleteDirectory(folder.toFile());
  }
}
