package io.github.flinksprt.job.kafka;

import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.monitors.text.Failure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.flink.api.connector.sink2.Committer;
import org.apache.flink.api.connector.sink2.CommitterInitContext;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.StatefulSinkWriter;
import org.apache.flink.api.connector.sink2.SupportsCommitter;
import org.apache.flink.api.connector.sink2.SupportsWriterState;
import org.apache.flink.api.connector.sink2.WriterInitContext;
import org.apache.flink.connector.kafka.sink.KafkaCommittable;
import org.apache.flink.connector.kafka.sink.KafkaSink;
import org.apache.flink.connector.kafka.sink.KafkaWriterState;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.flink.streaming.api.connector.sink2.CommittableMessage;
import org.apache.flink.streaming.api.connector.sink2.SupportsPostCommitTopology;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.util.ExceptionUtils;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TransactionDescription;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.TransactionalIdNotFoundException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A Kafka sink that stops the job when a checkpointed transaction cannot be committed. The
 * connector only logs that, and the job would go on without those records.
 */
final class GuardedSink<T>
    implements Sink<T>,
        SupportsWriterState<T, KafkaWriterState>,
        SupportsCommitter<KafkaCommittable>,
        SupportsPostCommitTopology<KafkaCommittable> {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(GuardedSink.class);

  private final KafkaSink<T> sink;
  private final String topic;
  private final KafkaConfig kafka;

  GuardedSink(KafkaSink<T> sink, String topic, KafkaConfig kafka) {
    this.sink = sink;
    this.topic = topic;
    this.kafka = kafka;
  }

  @Override
  public SinkWriter<T> createWriter(WriterInitContext context) throws IOException {
    return sink.createWriter(context);
  }

  @Override
  public StatefulSinkWriter<T, KafkaWriterState> restoreWriter(
      WriterInitContext context, Collection<KafkaWriterState> state) {
    return sink.restoreWriter(context, state);
  }

  @Override
  public SimpleVersionedSerializer<KafkaWriterState> getWriterStateSerializer() {
    return sink.getWriterStateSerializer();
  }

  @Override
  public SimpleVersionedSerializer<KafkaCommittable> getCommittableSerializer() {
    return sink.getCommittableSerializer();
  }

  @Override
  public void addPostCommitTopology(DataStream<CommittableMessage<KafkaCommittable>> committables) {
    sink.addPostCommitTopology(committables);
  }

  @Override
  public Committer<KafkaCommittable> createCommitter(CommitterInitContext context) {
    Committer<KafkaCommittable> committer = sink.createCommitter(context);
    return new Committer<>() {
      @Override
      public void commit(Collection<CommitRequest<KafkaCommittable>> requests)
          throws IOException, InterruptedException {
        List<Refusal> refusals = new ArrayList<>();
        committer.commit(
            requests.stream()
                .<CommitRequest<KafkaCommittable>>map(request -> new Watched(request, refusals))
                .toList());
        for (Refusal refusal : refusals) {
          if (isCommitted(refusal.request.getCommittable())) {
            refusal.request.signalAlreadyCommitted();
          } else {
            refusal.request.signalFailedWithKnownReason(refusal.cause);
            lost(refusal.cause);
          }
        }
      }

      @Override
      public void close() throws Exception {
        committer.close();
      }
    };
  }

  /**
   * A restore commits its checkpoint's transactions again. Since Kafka 4 a commit raises the
   * producer's epoch, so the broker refuses the repeat just as it refuses an expired one, and only
   * its record of the transaction tells them apart.
   */
  private boolean isCommitted(KafkaCommittable transaction)
      throws IOException, InterruptedException {
    String id = transaction.getTransactionalId();
    try (Admin admin = Admin.create(kafka.client(Map.of()))) {
      TransactionDescription known = admin.describeTransactions(List.of(id)).description(id).get();
      boolean committed =
          known.state() == TransactionState.COMPLETE_COMMIT
              || known.state() == TransactionState.PREPARE_COMMIT;
      return committed
          && known.producerId() == transaction.getProducerId()
          && known.producerEpoch() - transaction.getEpoch() <= 1;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof TransactionalIdNotFoundException) {
        return false;
      }
      throw new IOException("Cannot learn what became of transaction " + id, e);
    }
  }

  private void lost(Throwable cause) {
    String message =
        "Kafka refused to commit a checkpointed transaction on topic "
            + topic
            + " ("
            + cause.getClass().getSimpleName()
            + "), so its records may be lost. It has expired during an outage, the broker no longer"
            + " remembers it, or another job uses the same kafka.name.";
    if (kafka.failOnExpiredTransaction()) {
      // A restart would only meet the same transaction again.
      throw new SuppressRestartsException(
          Failure.other(
              message
                  + " Restore from the checkpoint before the last to emit them again with the same"
                  + " ids, or set 'on-expired-transaction: continue' in the kafka block to go on"
                  + " without them."));
    }
    LOG.error("{} Going on, as on-expired-transaction says.", message);
  }

  private record Refusal(Committer.CommitRequest<KafkaCommittable> request, Throwable cause) {}

  /** Holds back the failures that the connector would pass over. */
  private record Watched(Committer.CommitRequest<KafkaCommittable> request, List<Refusal> refusals)
      implements Committer.CommitRequest<KafkaCommittable> {
    @Override
    public void signalFailedWithKnownReason(Throwable cause) {
      refusals.add(new Refusal(request, cause));
    }

    @Override
    public void signalFailedWithUnknownReason(Throwable cause) {
      // The broker has forgotten the transaction, which no number of restarts will change.
      if (ExceptionUtils.findThrowable(cause, InvalidPidMappingException.class).isPresent()) {
        signalFailedWithKnownReason(cause);
      } else {
        request.signalFailedWithUnknownReason(cause);
      }
    }

    @Override
    public KafkaCommittable getCommittable() {
      return request.getCommittable();
    }

    @Override
    public int getNumberOfRetries() {
      return request.getNumberOfRetries();
    }

    @Override
    public void retryLater() {
      request.retryLater();
    }

    @Override
    public void updateAndRetryLater(KafkaCommittable committable) {
      request.updateAndRetryLater(committable);
    }

    @Override
    public void signalAlreadyCommitted() {
      request.signalAlreadyCommitted();
    }
  }
}
