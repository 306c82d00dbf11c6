package io.github.flinksprt.job.kafka;

import io.github.flinksprt.flink.internal.engine.BoundRecord;
import io.github.flinksprt.flink.internal.engine.EventTime;
import io.github.flinksprt.job.decode.JsonDecoder;
import io.github.flinksprt.monitors.RecordLayout;
import io.github.flinksprt.monitors.bind.RecordBinder;
import io.github.flinksprt.monitors.fields.UnusableException;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Decodes and binds each Kafka record once, for all monitors. It never throws: that would fail the
 * job at the same offset for ever.
 */
final class RecordDeserializer implements KafkaRecordDeserializationSchema<BoundRecord> {
  private static final long serialVersionUID = 1;

  private final RecordLayout layout;
  private final long maxAhead;
  private final boolean needsClock;
  private transient @Nullable RecordBinder binder;
  private transient @Nullable JsonDecoder decoder;

  /** With {@code needsClock} and no time field, a row's time is Kafka's timestamp. */
  RecordDeserializer(RecordLayout layout, long maxAhead, boolean needsClock) {
    this.layout = layout;
    this.maxAhead = maxAhead;
    this.needsClock = needsClock;
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<BoundRecord> out) {
    if (binder == null || decoder == null) {
      binder = RecordBinder.forStream(layout);
      decoder = new JsonDecoder(binder.fields().all());
    }
    out.collect(read(decoder, binder, record));
  }

  private BoundRecord read(
      JsonDecoder decoder, RecordBinder binder, ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value == null) {
      return binder.tombstone(record.partition(), record.offset());
    }
    try {
      decoder.read(value);
      long now = needsClock ? System.currentTimeMillis() : 0;
      return binder.bind(
          record.partition(),
          record.offset(),
          value,
          needsClock ? Math.min(record.timestamp(), now) : EventTime.NONE,
          now + maxAhead);
    } catch (UnusableException e) {
      return binder.broken(record.partition(), record.offset(), value, e);
    }
  }

  @Override
  public TypeInformation<BoundRecord> getProducedType() {
    return BoundRecord.TYPE;
  }
}
