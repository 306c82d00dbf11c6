package io.github.flinksprt.job.kafka;

import io.github.flinksprt.job.config.KafkaConfig;
import java.io.Serializable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Asks in the background whether the broker serves the input topic. Callers that ask together share
 * one answer.
 */
final class BrokerProbe implements Serializable {
  private static final long serialVersionUID = 1;

  private final KafkaConfig kafka;
  private transient @Nullable CompletableFuture<Boolean> answer;

  BrokerProbe(KafkaConfig kafka) {
    this.kafka = kafka;
  }

  CompletableFuture<Boolean> ask() {
    if (answer == null || answer.isDone()) {
      answer =
          CompletableFuture.supplyAsync(
              () -> Preflight.isServed(kafka),
              task -> {
                Thread thread = new Thread(task, "flink-sprt broker probe");
                thread.setDaemon(true);
                thread.start();
              });
    }
    return answer;
  }
}
