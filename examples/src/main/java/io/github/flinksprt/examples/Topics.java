package io.github.flinksprt.examples;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.quota.ClientQuotaAlteration;
import org.apache.kafka.common.quota.ClientQuotaEntity;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** Creates, writes and reads topics of text. */
public record Topics(String servers) {
  public Admin admin() {
    return Admin.create(Map.<String, Object>of("bootstrap.servers", servers));
  }

  /** Limits what the consumer with that client id may fetch. */
  public void throttle(String client, double bytesPerSecond)
      throws ExecutionException, InterruptedException {
    try (Admin admin = admin()) {
      admin
          .alterClientQuotas(
              List.of(
                  new ClientQuotaAlteration(
                      new ClientQuotaEntity(Map.of(ClientQuotaEntity.CLIENT_ID, client)),
                      List.of(new ClientQuotaAlteration.Op("consumer_byte_rate", bytesPerSecond)))))
          .all()
          .get();
    }
  }

  public void create(String topic, int partitions) throws ExecutionException, InterruptedException {
    try (Admin admin = admin()) {
      admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all().get();
      // This answers once every partition has a leader.
      Map<TopicPartition, OffsetSpec> ends = new HashMap<>();
      IntStream.range(0, partitions)
          .forEach(
              partition -> ends.put(new TopicPartition(topic, partition), OffsetSpec.latest()));
      for (int attempt = 0; ; attempt++) {
        try {
          admin.listOffsets(ends).all().get();
          return;
        } catch (ExecutionException e) {
          if (attempt == 100) {
            throw e;
          }
          Thread.sleep(100);
        }
      }
    }
  }

  public Producer<String, String> producer() {
    return producer(Map.of());
  }

  public Producer<String, String> producer(Map<String, String> settings) {
    return new KafkaProducer<>(
        producerSettings(settings), new StringSerializer(), new StringSerializer());
  }

  public Producer<byte[], byte[]> byteProducer() {
    return new KafkaProducer<>(
        producerSettings(Map.of()), new ByteArraySerializer(), new ByteArraySerializer());
  }

  private Map<String, Object> producerSettings(Map<String, String> settings) {
    Map<String, Object> all =
        new HashMap<>(Map.of("bootstrap.servers", servers, "linger.ms", 10, "batch.size", 1 << 17));
    all.putAll(settings);
    return all;
  }

  /** A reader of committed records, at the start of the topic. */
  public KafkaConsumer<String, String> reader(String topic) {
    KafkaConsumer<String, String> consumer =
        new KafkaConsumer<>(
            Map.<String, Object>of(
                "bootstrap.servers",
                servers,
                "isolation.level",
                "read_committed",
                "fetch.max.wait.ms",
                50),
            new StringDeserializer(),
            new StringDeserializer());
    consumer.assign(
        consumer.partitionsFor(topic).stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList());
    consumer.seekToBeginning(consumer.assignment());
    return consumer;
  }

  /** All that is committed now. */
  public List<ConsumerRecord<String, String>> records(String topic) {
    List<ConsumerRecord<String, String>> records = new ArrayList<>();
    try (KafkaConsumer<String, String> consumer = reader(topic)) {
      Map<TopicPartition, Long> ends = consumer.endOffsets(consumer.assignment());
      while (ends.entrySet().stream()
          .anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
        consumer.poll(Duration.ofMillis(100)).forEach(records::add);
      }
    }
    return records;
  }

  public List<String> values(String topic) {
    return records(topic).stream().map(ConsumerRecord::value).toList();
  }
}
