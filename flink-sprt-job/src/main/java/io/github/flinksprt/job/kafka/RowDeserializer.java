package io.github.flinksprt.job.kafka;

import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.flink.internal.RowSerializer;
import io.github.flinksprt.job.config.Layout;
import io.github.flinksprt.job.record.RowReader;
import io.github.flinksprt.job.record.Unusable;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Parses each record once, for all monitors. It never throws: that would fail the job at the same
 * offset for ever.
 */
final class RowDeserializer implements KafkaRecordDeserializationSchema<Row> {
  private static final long serialVersionUID = 1;

  private final Layout layout;
  private final long maxAhead;
  private final boolean needsClock;
  private transient @Nullable RowReader reader;

  /** With {@code needsClock} and no time field, a row's time is Kafka's timestamp. */
  RowDeserializer(Layout layout, long maxAhead, boolean needsClock) {
    this.layout = layout;
    this.maxAhead = maxAhead;
    this.needsClock = needsClock;
  }

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> record, Collector<Row> out) {
    if (reader == null) {
      reader = RowReader.forStream(layout);
    }
    out.collect(read(reader, record));
  }

  private Row read(RowReader reader, ConsumerRecord<byte[], byte[]> record) {
    byte[] value = record.value();
    if (value == null) {
      return reader.tombstone(record.partition(), record.offset());
    }
    try {
      reader.fields().readJson(value);
      long now = needsClock ? System.currentTimeMillis() : 0;
      return reader.read(
          record.partition(),
          record.offset(),
          value,
          needsClock ? Math.min(record.timestamp(), now) : Row.NO_TIME,
          now + maxAhead);
    } catch (Unusable e) {
      return reader.broken(record.partition(), record.offset(), value, e);
    }
  }

  @Override
  public TypeInformation<Row> getProducedType() {
    return RowSerializer.TYPE;
  }
}
