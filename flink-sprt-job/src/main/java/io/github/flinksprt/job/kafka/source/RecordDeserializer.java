package io.github.flinksprt.job.kafka.source;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.job.decode.JsonDecoder;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.fields.UnusableException;
import java.io.Serializable;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Decodes and binds each Kafka record once, for all monitors. It never throws: that would fail the
 * job at the same offset for ever.
 */
public final class RecordDeserializer implements Serializable {
  private static final long serialVersionUID = 1;

  /** A row's partition holds the index of its topic above this many bits. */
  private static final int PARTITION_BITS = 20;

  private final RecordLayout layout;
  private final List<String> topics;
  private final long maxAhead;
  private final boolean needsClock;
  private transient @Nullable RecordBinder binder;
  private transient @Nullable JsonDecoder decoder;

  public RecordDeserializer(Config config, KafkaConfig kafka) {
    layout = config.layout();
    topics = kafka.inputs();
    maxAhead = config.timing().maxAhead();
    // Without a time field, a row's time is Kafka's timestamp.
    needsClock = layout.time() != null || config.idHorizon() > 0 || config.expireAfter() > 0;
  }

  /** The topic and partition that a row's partition stands for. */
  public static TopicPartition origin(int partition, List<String> topics) {
    return new TopicPartition(
        topics.get(Math.min(partition >> PARTITION_BITS, topics.size() - 1)),
        partition & ((1 << PARTITION_BITS) - 1));
  }

  BoundRecord read(ConsumerRecord<byte[], byte[]> record) {
    if (binder == null || decoder == null) {
      binder = RecordBinder.forStream(layout);
      decoder = new JsonDecoder(binder.fields().all());
    }
    int partition =
        record.partition()
            | (topics.size() == 1 ? 0 : topics.indexOf(record.topic()) << PARTITION_BITS);
    byte[] value = record.value();
    if (value == null) {
      return binder.tombstone(partition, record.offset());
    }
    try {
      decoder.read(value);
      long now = needsClock ? System.currentTimeMillis() : 0;
      return binder.bind(
          partition,
          record.offset(),
          value,
          needsClock ? Math.min(record.timestamp(), now) : EventTime.NONE,
          now + maxAhead);
    } catch (UnusableException e) {
      return binder.broken(partition, record.offset(), value, e);
    } catch (RuntimeException e) {
      return binder.broken(
          partition, record.offset(), value, new UnusableException("reading it failed with " + e));
    }
  }
}
