package io.github.flinksprt.job.kafka.source;

import io.github.flinksprt.flink.internal.engine.EventTime;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.jspecify.annotations.Nullable;

/** A reader's place in one partition. */
final class PartitionCursor {
  final TopicPartition id;
  final long stop;
  final ReadAhead ahead = new ReadAhead();

  private Uuid topicId;
  private long position;
  private long latest;
  private long silence;
  private InputPartition.Fingerprint restored;
  private @Nullable ConsumerRecord<byte[], byte[]> last;

  /** Whether the fetcher has found the position to be sound. */
  private boolean located;

  private long timed;
  private long timedWhenTold;
  private int inBatch;
  private long earliestInBatch = EventTime.NEVER;

  PartitionCursor(InputPartition stored) {
    id = stored.id();
    stop = stored.stop();
    topicId = stored.topicId();
    position = stored.position();
    latest = stored.latest();
    silence = stored.silence();
    restored = stored.last();
  }

  void read(ConsumerRecord<byte[], byte[]> record, long time) {
    last = record;
    position = record.offset() + 1;
    if (time != EventTime.NONE) {
      inBatch++;
      timed++;
      silence = 0;
      latest = Math.max(latest, time);
      earliestInBatch = Math.min(earliestInBatch, time);
    }
  }

  /**
   * Moves past a batch whose records have been read. With {@code aligned}, they count as read
   * ahead.
   */
  void finish(Fetched batch, boolean aligned) {
    if (batch.loss() != null) {
      last = null;
      restored = InputPartition.Fingerprint.NONE;
    }
    topicId = batch.topicId();
    position = Math.min(batch.position(), stop);
    located = true;
    if (aligned && inBatch > 0) {
      ahead.add(earliestInBatch, inBatch);
    }
    inBatch = 0;
    earliestInBatch = EventTime.NEVER;
  }

  Progress.Status status() {
    return position >= stop
        ? Progress.Status.FINISHED
        : located && position == Fetched.GONE ? Progress.Status.GONE : Progress.Status.OPEN;
  }

  Progress.Partition tell() {
    timedWhenTold = timed;
    return new Progress.Partition(id, status(), located ? position : -1, latest, timed, silence);
  }

  void answered(Progress.Answer answer) {
    ahead.pass(answer.frontier());
    if (timed == timedWhenTold && answer.watermark() != EventTime.NONE) {
      silence = answer.silence();
    }
  }

  InputPartition snapshot() {
    return new InputPartition(
        id,
        topicId,
        position,
        stop,
        last == null ? restored : InputPartition.Fingerprint.of(last),
        latest,
        silence);
  }
}
