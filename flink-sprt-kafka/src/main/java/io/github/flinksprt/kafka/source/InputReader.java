package io.github.flinksprt.kafka.source;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.EndOfInput;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.kafka.client.WallClock;
import io.github.flinksprt.kafka.time.Standing;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.apache.flink.api.common.eventtime.Watermark;
import org.apache.flink.api.connector.source.ReaderOutput;
import org.apache.flink.api.connector.source.RichSourceReaderContext;
import org.apache.flink.api.connector.source.SourceEvent;
import org.apache.flink.api.connector.source.SourceReader;
import org.apache.flink.core.io.InputStatus;
import org.apache.flink.metrics.Counter;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Emits the records of its partitions, tells the coordinator how far it has come, and emits the
 * watermarks that it is given.
 */
final class InputReader implements SourceReader<BoundRecord, InputPartition> {
  private static final Logger LOG = LoggerFactory.getLogger(InputReader.class);
  private static final long TELL_EVERY = 90;

  /** Often enough that a partition which keeps up is never paused. */
  private static final int TELL_AFTER_RECORDS = ReadAhead.MOST_RECORDS / 4;

  private final InputSource source;
  private final RichSourceReaderContext context;
  private final WallClock wall;
  private final PartitionFetcher fetcher;
  private final Counter recordsIn;
  private final LostRecords lost;
  private final WaitMetrics waits;
  private final Map<TopicPartition, PartitionCursor> cursors = new LinkedHashMap<>();

  /** Of topics that the config no longer names. They go on from here if it names them again. */
  private final List<InputPartition> dormant = new ArrayList<>();

  private final NavigableMap<Long, Map<TopicPartition, OffsetAndMetadata>> offsetsByCheckpoint =
      new TreeMap<>();
  private final Deque<Fetched> batches = new ArrayDeque<>();

  /** The batch that is being read, with its partition and its next record. */
  private @Nullable Fetched batch;

  private @Nullable PartitionCursor cursor;
  private int next;
  private long batchReadAt;
  private boolean awaitingSchema;

  /** Made for the first record, whose partition tells how keys are spelled. */
  private @Nullable RecordDeserializer deserializer;

  private Progress.Answer answer = Progress.Answer.NONE;
  private boolean awaitingAnswer;
  private boolean toldAllFinished;
  private int untold;
  private long toldAt;
  private long watermark = EventTime.NONE;
  private long watermarkAt;

  InputReader(InputSource source, RichSourceReaderContext context) {
    this.source = source;
    this.context = context;
    wall = source.clients().clock();
    recordsIn = context.metricGroup().getIOMetricGroup().getNumRecordsInCounter();
    lost = new LostRecords(source.kafka(), context.getRuntimeContext());
    waits = new WaitMetrics(context.metricGroup());
    fetcher = new PartitionFetcher(source, context);
  }

  @Override
  public void start() {}

  @Override
  public void addSplits(List<InputPartition> partitions) {
    for (InputPartition partition : partitions) {
      if (source.kafka().inputs().contains(partition.id().topic())) {
        cursors.put(
            partition.id(), new PartitionCursor(partition, source.rules().timing(), wall.millis()));
        waits.add(partition.id());
        fetcher.add(partition);
        toldAllFinished = false;
      } else {
        LOG.info(
            "The input no longer includes {}, which was read up to offset {}.",
            partition.id(),
            partition.position());
        dormant.add(partition);
      }
    }
  }

  @Override
  public InputStatus pollNext(ReaderOutput<BoundRecord> output) throws IOException {
    if (batch != null && cursor != null) {
      if (next < batch.records().size() && batch.records().get(next).offset() < cursor.stop) {
        ConsumerRecord<byte[], byte[]> record = batch.records().get(next);
        if (deserializer == null) {
          deserializer = new RecordDeserializer(source, cursor.firstFormat == 1);
        }
        BoundRecord bound = deserializer.read(record);
        awaitingSchema = bound == null;
        if (bound == null) {
          keepTime(output);
          return InputStatus.NOTHING_AVAILABLE;
        }
        next++;
        long time = bound.trustedTime();
        recordsIn.inc();
        output.collect(bound, time);
        cursor.read(record);
        if (source.timed() && time != EventTime.NONE) {
          cursor.heard(deserializer.keyOf(bound), time, batchReadAt);
        }
        return InputStatus.MORE_AVAILABLE;
      }
      finishBatch(batch, cursor);
    }
    keepTime(output);
    if (batches.isEmpty()) {
      batches.addAll(fetcher.handover.poll());
    }
    batch = batches.poll();
    if (batch == null) {
      return answer.complete() && toldAllFinished && !awaitingAnswer
          ? end()
          : InputStatus.NOTHING_AVAILABLE;
    }
    cursor = requireNonNull(cursors.get(batch.id()));
    next = 0;
    batchReadAt = wall.millis();
    if (batch.loss() != null) {
      lost.add(batch.loss());
    }
    return InputStatus.MORE_AVAILABLE;
  }

  private InputStatus end() {
    if (source.timed()) {
      EndOfInput.set(
          context.getRuntimeContext(),
          cursors.values().stream()
              .mapToLong(PartitionCursor::endTime)
              .reduce(EventTime.NONE, Math::max));
    }
    return InputStatus.END_OF_INPUT;
  }

  private void finishBatch(Fetched finished, PartitionCursor partition) {
    partition.finish(finished, batchReadAt);
    untold += next;
    batch = null;
    if (partition.ahead.isTooFar()) {
      align();
    }
  }

  private void align() {
    fetcher.pause(
        cursors.values().stream()
            .filter(partition -> partition.ahead.isTooFar())
            .map(partition -> partition.id)
            .collect(Collectors.toSet()));
  }

  private void keepTime(ReaderOutput<BoundRecord> output) {
    long now = wall.millis();
    if (source.timed()
        && answer.watermark() > watermark
        && Math.abs(now - watermarkAt) >= source.watermarkInterval()) {
      watermark = answer.watermark();
      watermarkAt = now;
      output.emitWatermark(new Watermark(watermark));
    }
    boolean due =
        Math.abs(now - toldAt) >= TELL_EVERY || (source.timed() && untold >= TELL_AFTER_RECORDS);
    // An answer must not reach a reader that has finished: Flink would take it for lost, and fail
    // the job.
    if (due && !awaitingAnswer && !(answer.complete() && toldAllFinished)) {
      List<Standing> partitions =
          cursors.values().stream().map(partition -> partition.tell(now)).toList();
      cursors.values().removeIf(partition -> partition.status() == Standing.Status.GONE);
      long formerLatest =
          dormant.stream()
              .mapToLong(partition -> partition.time().furthest().time())
              .reduce(RestoredLatest.in(context.getRuntimeContext()), Math::max);
      context.sendSourceEventToCoordinator(new Progress(partitions, formerLatest));
      toldAllFinished =
          partitions.stream().noneMatch(partition -> partition.status() == Standing.Status.OPEN);
      awaitingAnswer = true;
      untold = 0;
      toldAt = now;
    }
  }

  @Override
  public void handleSourceEvents(SourceEvent event) {
    answer = (Progress.Answer) event;
    awaitingAnswer = false;
    cursors.values().forEach(partition -> partition.answered(answer));
    waits.update(
        answer, cursors.values().stream().mapToLong(partition -> partition.pending(answer)).sum());
    align();
    fetcher.handover.wake();
  }

  @Override
  public CompletableFuture<Void> isAvailable() {
    return !awaitingSchema && (batch != null || !batches.isEmpty())
        ? CompletableFuture.allOf()
        : fetcher.handover.news(!awaitingSchema);
  }

  @Override
  public List<InputPartition> snapshotState(long checkpoint) {
    List<InputPartition> state = new ArrayList<>(dormant);
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    for (PartitionCursor partition : cursors.values()) {
      InputPartition stored = partition.snapshot();
      if (partition.status() != Standing.Status.GONE) {
        state.add(stored);
      }
      if (stored.position() >= 0) {
        offsets.put(stored.id(), new OffsetAndMetadata(stored.position()));
      }
    }
    offsetsByCheckpoint.put(checkpoint, offsets);
    return state;
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    fetcher.commit(offsetsByCheckpoint.getOrDefault(checkpoint, Map.of()));
    offsetsByCheckpoint.headMap(checkpoint, true).clear();
  }

  @Override
  public void notifyNoMoreSplits() {}

  @Override
  public void close() throws InterruptedException {
    fetcher.close();
  }
}
