package io.github.flinksprt.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.github.flinksprt.examples.LocalBroker;
import io.github.flinksprt.examples.Topics;
import io.github.flinksprt.job.Main;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.api.common.serialization.AbstractDeserializationSchema;
import org.apache.flink.api.common.serialization.SimpleStringSchema;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.FileUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** The whole job from Kafka to Kafka, beside one that parses the same JSON and counts per key. */
final class KafkaSpeed {
  private static final int RUNS = 3;

  private static final JsonFactory JSON = new JsonFactory();

  private static final SensorFormat.Writer PLAIN =
      reading -> SensorFormat.json(reading).getBytes(UTF_8);

  /** Its key has a letter beyond ASCII, and another field has escapes. */
  private static final SensorFormat.Writer ESCAPED =
      reading ->
          SensorFormat.json(
                  new SensorFormat.Reading(
                      "ü" + reading.sensor(),
                      reading.millis(),
                      "\\\"K\\u00f6ln\\\"",
                      reading.value()))
              .getBytes(UTF_8);

  private final Topics topics;
  private final String kafkaSettings;
  private final Path folder;
  private int jobs;

  private KafkaSpeed(Topics topics, Path folder, String kafkaSettings) {
    this.kafkaSettings = kafkaSettings;
    this.topics = topics;
    this.folder = folder;
  }

  static void measure(SpeedTable ratios) throws Exception {
    Path folder = Files.createTempDirectory("flink-sprt-speed-");
    try (LocalBroker broker = LocalBroker.start()) {
      KafkaSpeed speed = new KafkaSpeed(new Topics(broker.address()), folder, "");
      speed.fill("many", 10_000, PLAIN);
      speed.fill("escaped", 10_000, ESCAPED);
      double sending = speed.fill("hot", 1, PLAIN);
      // These first runs also warm the broker and the compiler.
      speed.counter("hot");
      speed.ours("hot", "", 1);
      List<Rate> rates =
          rates(
              List.of(
                  () -> speed.counter("many"),
                  () -> speed.ours("many", "", 1),
                  () -> speed.ours("many", "time: ts\n", 1),
                  () -> speed.ours("many", "", 10),
                  () -> speed.counter("escaped"),
                  () -> speed.ours("escaped", "", 1)));
      double hot = ThroughputInterceptor.TIMED / speed.ours("hot", "", 1);
      ratios.throughput("Kafka to Kafka, one SPRT", rates.get(1), rates.get(0), 0.8);
      ratios.throughput("the same with time", rates.get(2), rates.get(0), 0.65);
      ratios.throughput("the same with ten monitors", rates.get(3), rates.get(0), 0.45);
      ratios.throughput(
          "the same with escapes and text beyond ASCII", rates.get(5), rates.get(4), 0.8);
      ratios.note("the same with one hot key", SpeedTable.round(hot) + "/s");
      // A live job shares the cores with its producer, which a job that reads a backlog does not.
      double fullLoad = 1 / (1 / rates.get(1).perSecond() + 1 / sending);
      for (int seconds : new int[] {5, 1}) {
        speed.latency(ratios, fullLoad / 2, seconds);
      }
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /**
   * The jobs take turns. Every other round runs backwards, so that a drift of the machine hits them
   * alike.
   */
  private static List<Rate> rates(List<Callable<Double>> jobs) throws Exception {
    List<Rate> rates = jobs.stream().map(job -> new Rate()).toList();
    for (int round = 0; round < RUNS; round++) {
      for (int turn = 0; turn < jobs.size(); turn++) {
        int job = round % 2 == 0 ? turn : jobs.size() - 1 - turn;
        System.gc();
        rates.get(job).add(ThroughputInterceptor.TIMED, jobs.get(job).call());
      }
    }
    return rates;
  }

  private static SensorFormat.Reading reading(Random random, int keys, long index) {
    return new SensorFormat.Reading(
        "s" + random.nextInt(keys),
        1_700_000_000_000L + index,
        "berlin",
        Math.rint(1e4 * (0.3 + random.nextGaussian())) / 1e4);
  }

  /** Each format beside plain JSON, with a real registry. */
  static void measureFormats(Path root, SpeedTable ratios) throws Exception {
    Path folder = Files.createTempDirectory("flink-sprt-speed-");
    try (LocalBroker broker = LocalBroker.start();
        LocalRegistry registry = new LocalRegistry(root)) {
      KafkaSpeed speed =
          new KafkaSpeed(
              new Topics(broker.address()), folder, ", schema-registry: '" + registry.url() + "'");
      speed.fill("json", 10_000, PLAIN);
      speed.fill("avro", 10_000, SensorFormat.AVRO.register(registry, true));
      speed.fill("protobuf", 10_000, SensorFormat.PROTOBUF.register(registry, true));
      speed.ours("json", "", 1);
      List<Rate> rates =
          rates(
              Stream.of("json", "avro", "protobuf")
                  .<Callable<Double>>map(topic -> () -> speed.ours(topic, "", 1))
                  .toList());
      ratios.throughput("Avro, against JSON", rates.get(1), rates.get(0), 0.8);
      ratios.throughput("Protobuf, against JSON", rates.get(2), rates.get(0), 0.8);
    } finally {
      FileUtils.deleteDirectory(folder.toFile());
    }
  }

  /** Returns the records sent per second. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private double fill(String topic, int keys, SensorFormat.Writer format) throws Exception {
    topics.create(topic, 1);
    Random random = new Random(1);
    long start = System.nanoTime();
    try (Producer<byte[], byte[]> producer = topics.byteProducer()) {
      for (int i = 0; i < ThroughputInterceptor.LEAD_IN + ThroughputInterceptor.TIMED; i++) {
        producer.send(new ProducerRecord<>(topic, format.write(reading(random, keys, i))));
      }
    }
    return (ThroughputInterceptor.LEAD_IN + ThroughputInterceptor.TIMED)
        * 1e9
        / (double) (System.nanoTime() - start);
  }

  private String[] arguments(
      String topic, String output, String settings, int monitors, String... more)
      throws IOException {
    StringBuilder config =
        new StringBuilder(
            "key: sensor\n"
                + settings
                + "kafka: {bootstrap-servers: '"
                + topics.servers()
                + "', input: "
                + topic
                + ", output: "
                + output
                + kafkaSettings
                + ", properties: {interceptor.classes: "
                + ThroughputInterceptor.class.getName()
                + "}}\nmonitors:\n");
    for (int i = 0; i < monitors; i++) {
      config.append(
          "  - {name: m"
              + i
              + ", value: reading, test: gaussian, h0: 0, h1: 0.3, sd: 1, beta: 0.2,"
              + " after-decision: restart}\n");
    }
    Path file = Files.writeString(folder.resolve(output + ".yaml"), config);
    return Stream.concat(
            Stream.of("run", "--config", file.toString(), "--checkpoints", folder.toString()),
            Stream.of(more))
        .toArray(String[]::new);
  }

  /** Runs the job, and shows what it said only if it fails. */
  private static void quietly(String... arguments) {
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    Terminal terminal =
        new Terminal(
            InputStream.nullInputStream(),
            OutputStream.nullOutputStream(),
            new PrintStream(said, true, UTF_8),
            false);
    if (Main.run(terminal, arguments) != 0) {
      throw new IllegalStateException("The job has failed: " + said.toString(UTF_8));
    }
  }

  /** Returns the seconds that the timed records took, as {@link #counter} does. */
  private double ours(String topic, String settings, int monitors) throws IOException {
    quietly(arguments(topic, "out-" + jobs++, settings, monitors, "--bounded"));
    return ThroughputInterceptor.seconds();
  }

  private double counter(String topic) throws Exception {
    StreamExecutionEnvironment env =
        FlinkOptions.embedded(
            FlinkOptions.defaults()
                .set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, folder.toUri().toString()),
            1);
    env.enableCheckpointing(5000);
    KafkaSource<Tuple2<String, Double>> source =
        KafkaSource.<Tuple2<String, Double>>builder()
            .setBootstrapServers(topics.servers())
            .setTopics(topic)
            .setProperty("isolation.level", "read_committed")
            .setProperty("interceptor.classes", ThroughputInterceptor.class.getName())
            .setBounded(OffsetsInitializer.latest())
            .setValueOnlyDeserializer(new Parser())
            .build();
    String output = "out-" + jobs++;
    env.fromSource(source, WatermarkStrategy.noWatermarks(), topic)
        .keyBy(record -> record.f0, Types.STRING)
        .process(new KeyedCounter())
        .sinkTo(
            KafkaSink.<String>builder()
                .setBootstrapServers(topics.servers())
                .setDeliveryGuarantee(DeliveryGuarantee.EXACTLY_ONCE)
                .setTransactionalIdPrefix(output)
                .setProperty("transaction.timeout.ms", "900000")
                .setRecordSerializer(
                    KafkaRecordSerializationSchema.<String>builder()
                        .setTopic(output)
                        .setValueSerializationSchema(new SimpleStringSchema())
                        .build())
                .build());
    env.execute();
    return ThroughputInterceptor.seconds();
  }

  /** Takes the key and the value with Jackson's streaming parser, and checks nothing. */
  private static final class Parser extends AbstractDeserializationSchema<Tuple2<String, Double>> {
    private static final long serialVersionUID = 1;

    Parser() {
      super(KeyedCounter.INPUT);
    }

    @Override
    public Tuple2<String, Double> deserialize(byte[] message) throws IOException {
      Tuple2<String, Double> record = new Tuple2<>();
      try (JsonParser parser = JSON.createParser(message)) {
        parser.nextToken();
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          parser.nextToken();
          if (name.equals("sensor")) {
            record.f0 = parser.getText();
          } else if (name.equals("reading")) {
            record.f1 = parser.getDoubleValue();
          }
        }
      }
      return record;
    }
  }

  /** Under load, sends records that reject at once, each with the moment it was due in its key. */
  private void latency(SpeedTable ratios, double load, int checkpointSeconds) throws Exception {
    String input = "live-" + jobs++;
    topics.create(input, 1);
    topics.create(input + "-out", 1);
    String[] arguments =
        arguments(
            input,
            input + "-out",
            "flink: {execution.checkpointing.interval: " + checkpointSeconds + " s}\n",
            1);
    FutureTask<Boolean> run = new FutureTask<>(() -> quietly(arguments), true);
    Thread job = new Thread(run);
    job.start();
    long start = System.nanoTime() + 5_000_000_000L;
    int seconds = 20;
    FutureTask<Integer> sender = new FutureTask<>(() -> send(input, load, start, seconds));
    new Thread(sender).start();
    DescriptiveStatistics delays = new DescriptiveStatistics();
    try (KafkaConsumer<String, String> reader = topics.reader(input + "-out")) {
      while (!sender.isDone() || delays.getN() < sender.get()) {
        for (ConsumerRecord<String, String> event : reader.poll(Duration.ofMillis(20))) {
          if (event.key().startsWith("probe")) {
            delays.addValue(
                (double) (System.nanoTime() - Long.parseLong(event.key().substring(5))) / 1e9);
          }
        }
        if (run.isDone()) {
          run.get();
          throw new IllegalStateException("The job has ended before its input");
        }
      }
    }
    job.interrupt();
    job.join();
    ratios.note(
        "record to committed decision at "
            + SpeedTable.round(load)
            + "/s, checkpoints every "
            + checkpointSeconds
            + " s",
        "median "
            + SpeedTable.round(delays.getPercentile(50))
            + " s, 99% "
            + SpeedTable.round(delays.getPercentile(99))
            + " s");
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing the producer waits for every record.
  private int send(String topic, double load, long start, int seconds) throws InterruptedException {
    Random random = new Random(2);
    String[] records =
        IntStream.range(0, 500_000)
            .mapToObj(i -> SensorFormat.json(reading(random, 10_000, i)))
            .toArray(String[]::new);
    int ticks = 100 * seconds;
    try (Producer<String, String> producer = topics.producer()) {
      for (int tick = 0; tick < ticks; tick++) {
        long due = start + tick * 10_000_000L;
        TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        producer.send(
            new ProducerRecord<>(topic, "{\"sensor\":\"probe" + due + "\",\"reading\":100}"));
        for (int i = 0; i < load / 100; i++) {
          producer.send(new ProducerRecord<>(topic, records[random.nextInt(records.length)]));
        }
      }
    }
    return ticks;
  }
}
