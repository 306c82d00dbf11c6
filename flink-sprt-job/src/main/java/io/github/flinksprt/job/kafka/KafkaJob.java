package io.github.flinksprt.job.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.job.emit.EventJson;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.Pipeline;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.monitors.text.Failure;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.ExternalizedCheckpointRetention;
import org.apache.flink.configuration.ReadableConfig;
import org.apache.flink.connector.base.DeliveryGuarantee;
import org.apache.flink.connector.kafka.sink.KafkaRecordSerializationSchema;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.source.KafkaSource;
import org.apache.flink.connector.kafka.source.KafkaSourceBuilder;
import org.apache.flink.connector.kafka.source.enumerator.initializer.OffsetsInitializer;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Builds the job from Kafka to Kafka. Frozen: savepoints hold its uids. */
public final class KafkaJob {
  private static final Logger LOG = LoggerFactory.getLogger(KafkaJob.class);

  final Config config;
  final KafkaConfig kafka;
  final boolean bounded;

  /** Reads the environment's variables, and checks that Kafka will serve the job. */
  public KafkaJob(Config config, boolean bounded) throws InterruptedException {
    KafkaConfig block = config.kafka();
    if (block == null) {
      throw Failure.usage(
          "There is nothing to read. Give --input FILE, or add a kafka block to the config.");
    }
    this.config = config;
    this.kafka = block.resolve(System.getenv());
    this.bounded = bounded;
    Preflight.check(kafka);
  }

  /** A bounded run beside the live job must not fence its transactions. */
  String name() {
    return bounded ? kafka.name() + "-bounded" : kafka.name();
  }

  /** The config's Flink options, over the cluster's, over our defaults. */
  Configuration options(ReadableConfig cluster) {
    Configuration options =
        Pipeline.defaults()
            .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, Duration.ofSeconds(5))
            .set(
                CheckpointingOptions.EXTERNALIZED_CHECKPOINT_RETENTION,
                ExternalizedCheckpointRetention.RETAIN_ON_CANCELLATION);
    cluster.toMap().keySet().forEach(options::removeKey);
    options.addAll(Configuration.fromMap(config.flink()));
    return options;
  }

  /** Hands the job to the Flink cluster that has started this program. */
  public void submit(@Nullable Integer parallelism) throws Exception {
    StreamExecutionEnvironment env = StreamExecutionEnvironment.getExecutionEnvironment();
    env.configure(options(env.getConfiguration()));
    if (parallelism != null) {
      env.setParallelism(parallelism);
    }
    if (env.getConfiguration().getOptional(CheckpointingOptions.CHECKPOINTS_DIRECTORY).isEmpty()) {
      LOG.warn(
          "execution.checkpointing.dir is not set here. Unless the cluster sets it, checkpoints"
              + " stay in the JobManager's memory and fail beyond 5 MB.");
    }
    if (env.getConfiguration().get(CheckpointingOptions.MAX_RETAINED_CHECKPOINTS) < 2) {
      LOG.warn(
          "Unless the JobManager sets execution.checkpointing.num-retained to 2 or more, there is"
              + " no checkpoint to recover an expired transaction from.");
    }
    build(env, null);
    env.execute(name());
  }

  void build(StreamExecutionEnvironment env, @Nullable InProcess<RunListener> listener) {
    if (!bounded && !env.getCheckpointConfig().isCheckpointingEnabled()) {
      throw Failure.usage(
          "Checkpoints are turned off, so nothing would ever be committed. Set"
              + " execution.checkpointing.interval.");
    }
    boolean withTime = config.layout().time() != null;
    WatermarkStrategy<BoundRecord> watermarks =
        withTime || config.expireAfter() > 0
            ? new Watermarks(config.timing(), kafka)
            : WatermarkStrategy.noWatermarks();
    List<Long> horizons =
        Stream.concat(
                Stream.of(0L, config.expireAfter()),
                config.monitors().stream()
                    .flatMap(
                        m ->
                            Stream.of(
                                m.monitor().window(), m.monitor().window() + config.expireAfter())))
            .distinct()
            .toList();
    DataStream<BoundRecord> records =
        env.fromSource(source(withTime), watermarks, kafka.input())
            .uid("source")
            .transform(
                "quiet flush",
                BoundRecord.TYPE,
                new IdleWatermarkAdvancer(
                    bounded ? List.of() : horizons, bounded ? 0 : tick(), config.timing(), kafka))
            .uid("quiet-flush");
    Pipeline pipeline =
        RunListener.attach(
            listener, observer -> Pipeline.build(records, config, withTime, bounded, observer));
    String input = kafka.input();
    write(
        pipeline.decisions(),
        "decisions",
        kafka.output(),
        decision -> decision.key().getBytes(UTF_8),
        decision -> EventJson.event(decision, withTime));
    write(
        pipeline.deadLetters(),
        "dead-letters",
        kafka.deadLetters(),
        letter -> null,
        letter ->
            EventJson.deadLetter(
                letter,
                json -> {
                  json.writeStringField("topic", input);
                  json.writeNumberField("partition", letter.partition);
                  json.writeNumberField("offset", letter.offset);
                }));
  }

  /**
   * How often event time follows the clock while the topic is quiet: a few times in the shortest
   * period, or never.
   */
  private long tick() {
    return config.monitors().stream()
        .map(monitor -> monitor.monitor().periods())
        .filter(Objects::nonNull)
        .mapToLong(periods -> Math.max(500, Math.min(15_000, periods.length() / 4)))
        .min()
        .orElse(0);
  }

  private KafkaSource<BoundRecord> source(boolean withTime) {
    Properties properties = consumer(kafka);
    if (bounded) {
      properties.setProperty("group.id", properties.getProperty("group.id") + "-bounded");
    }
    boolean latest =
        !bounded && Objects.equals(properties.getProperty("auto.offset.reset"), "latest");
    KafkaSourceBuilder<BoundRecord> source =
        KafkaSource.<BoundRecord>builder()
            .setProperties(properties)
            .setTopics(kafka.input())
            .setStartingOffsets(
                latest ? OffsetsInitializer.latest() : OffsetsInitializer.earliest())
            .setDeserializer(
                new RecordDeserializer(
                    config.layout(),
                    config.timing().maxAhead(),
                    withTime || config.idHorizon() > 0 || config.expireAfter() > 0));
    return (bounded ? source.setBounded(OffsetsInitializer.latest()) : source).build();
  }

  static Properties consumer(KafkaConfig kafka) {
    return kafka.client(
        Map.of(
            "isolation.level",
            "read_committed",
            "group.id",
            kafka.name(),
            "partition.discovery.interval.ms",
            "10000"));
  }

  static Properties producer(KafkaConfig kafka) {
    // The connector asks for an hour, and a default broker allows 15 minutes.
    Map<String, String> defaults = new HashMap<>(Map.of("transaction.timeout.ms", "900000"));
    // A transaction's events show only at its checkpoint, which flushes them, so waiting for a full
    // batch is free. Kafka checks batch.size against buffer.memory and linger.ms against
    // delivery.timeout.ms, so both defaults are skipped if the user sets either limit.
    if (kafka.exactlyOnce()
        && Stream.of("buffer.memory", "delivery.timeout.ms")
            .noneMatch(kafka.properties()::containsKey)) {
      defaults.put("batch.size", "131072");
      defaults.put("linger.ms", "100");
    }
    return kafka.client(defaults);
  }

  private interface Bytes<T> extends Serializable {
    byte @Nullable [] of(T element);
  }

  private <T> void write(
      DataStream<T> stream, String uid, String topic, Bytes<T> key, Bytes<T> value) {
    // With no timestamp a record gets the present one, so retention spares a backfill's decisions.
    KafkaRecordSerializationSchema<T> records =
        (element, context, timestamp) ->
            new ProducerRecord<>(topic, key.of(element), value.of(element));
    KafkaSink<T> sink =
        KafkaSink.<T>builder()
            .setKafkaProducerConfig(producer(kafka))
            .setDeliveryGuarantee(
                kafka.exactlyOnce()
                    ? DeliveryGuarantee.EXACTLY_ONCE
                    : DeliveryGuarantee.AT_LEAST_ONCE)
            .setTransactionalIdPrefix(name() + "-" + uid)
            .setRecordSerializer(records)
            .build();
    stream.sinkTo(new GuardedSink<>(sink, topic, kafka)).name(topic).uid(uid);
  }
}
