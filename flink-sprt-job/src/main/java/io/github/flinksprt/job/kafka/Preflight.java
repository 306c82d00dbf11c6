package io.github.flinksprt.job.kafka;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.monitors.text.Failure;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Tries what the job will need of Kafka, since Flink would retry a bad setting for ever. */
final class Preflight {
  private static final int WAIT_MILLIS = 10_000;

  private Preflight() {}

  static void check(KafkaConfig kafka) throws InterruptedException {
    try {
      new KafkaConsumer<>(
              KafkaJob.consumer(kafka), new ByteArrayDeserializer(), new ByteArrayDeserializer())
          .close();
      checkInput(kafka);
      checkOutputs(kafka);
    } catch (KafkaException e) {
      throw Failure.usage(
          "The Kafka client refuses its settings: "
              + explain(e, kafka)
              + " Check bootstrap-servers and properties in the kafka block.");
    }
  }

  private static void checkInput(KafkaConfig kafka) throws InterruptedException {
    try {
      askForOffsets(kafka);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        throw Failure.usage(
            "The input topic "
                + kafka.input()
                + " does not exist on "
                + kafka.servers()
                + ". Create it, or correct kafka.input.");
      }
      if (e.getCause() instanceof TimeoutException) {
        throw Failure.other(
            "Kafka at "
                + kafka.servers()
                + " did not answer within "
                + WAIT_MILLIS / 1000
                + " s. Check that it runs, and that bootstrap-servers and any security properties"
                + " are right.");
      }
      throw Failure.other(
          "Kafka at "
              + kafka.servers()
              + " refuses to serve topic "
              + kafka.input()
              + ": "
              + explain(e, kafka));
    }
  }

  /** Whether every partition of the input can be read just now. */
  static boolean isServed(KafkaConfig kafka) {
    try {
      askForOffsets(kafka);
      return true;
    } catch (ExecutionException | KafkaException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private static void askForOffsets(KafkaConfig kafka)
      throws ExecutionException, InterruptedException {
    Admin admin = Admin.create(kafka.client(Map.of()));
    try {
      TopicDescription topic =
          requireNonNull(
              admin
                  .describeTopics(
                      List.of(kafka.input()), new DescribeTopicsOptions().timeoutMs(WAIT_MILLIS))
                  .allTopicNames()
                  .get()
                  .get(kafka.input()));
      Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
      topic
          .partitions()
          .forEach(
              partition ->
                  ends.put(
                      new TopicPartition(kafka.input(), partition.partition()),
                      OffsetSpec.latest()));
      admin.listOffsets(ends, new ListOffsetsOptions().timeoutMs(WAIT_MILLIS)).all().get();
    } finally {
      admin.close(Duration.ofSeconds(1));
    }
  }

  private static void checkOutputs(KafkaConfig kafka) {
    Properties properties = KafkaJob.producer(kafka);
    properties.setProperty("max.block.ms", Integer.toString(WAIT_MILLIS));
    if (kafka.exactlyOnce()) {
      properties.setProperty("transactional.id", kafka.name() + "-preflight");
    }
    KafkaProducer<byte[], byte[]> producer =
        new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    String step = "";
    try {
      for (String topic : List.of(kafka.output(), kafka.deadLetters())) {
        // Asking creates the topic where the broker allows that.
        step = topic;
        producer.partitionsFor(topic);
      }
      step = "";
      if (kafka.exactlyOnce()) {
        producer.initTransactions();
      }
    } catch (KafkaException e) {
      if (!step.isEmpty()) {
        throw Failure.usage(
            e instanceof TimeoutException
                ? "The topic "
                    + step
                    + " does not exist on "
                    + kafka.servers()
                    + ", and the broker does not create topics. Create it."
                : "Cannot write to topic " + step + ": " + explain(e, kafka));
      }
      String why = explain(e, kafka);
      if (why.contains("transaction.max.timeout.ms")) {
        throw Failure.usage(
            "The broker refuses a transaction timeout of "
                + properties.getProperty("transaction.timeout.ms")
                + " ms. Lower transaction.timeout.ms under kafka.properties, or raise the broker's"
                + " transaction.max.timeout.ms.");
      }
      throw Failure.other(
          "Kafka does not start a transaction: "
              + why
              + " Check the broker's transaction.state.log settings and the right to ids that start"
              + " with "
              + kafka.name()
              + ", or set 'delivery: at-least-once'.");
    } finally {
      producer.close(Duration.ofSeconds(1));
    }
  }

  /** The root cause, with no part of a property that may be secret. */
  private static String explain(Throwable failure, KafkaConfig kafka) {
    Throwable root = failure;
    while (root.getCause() != null) {
      root = root.getCause();
    }
    String message = String.valueOf(root.getMessage());
    // The JAAS parser quotes whichever token it stumbles on, and that may be the password.
    if (Arrays.stream(root.getStackTrace())
        .anyMatch(frame -> frame.getClassName().endsWith("JaasConfig"))) {
      return "sasl.jaas.config is malformed.";
    }
    for (Map.Entry<String, String> property : kafka.properties().entrySet()) {
      if (property.getKey().matches("(?i).*(password|secret|jaas|key$|token|user\\.info).*")
          && !property.getValue().isEmpty()) {
        message = message.replace(property.getValue(), "[hidden]");
      }
    }
    return message.endsWith(".") ? message : message + ".";
  }
}
