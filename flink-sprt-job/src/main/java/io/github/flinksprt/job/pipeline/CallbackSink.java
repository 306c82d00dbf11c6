package io.github.flinksprt.job.pipeline;

import java.io.IOException;
import java.io.Serializable;
import org.apache.flink.api.connector.sink2.Sink;
import org.apache.flink.api.connector.sink2.SinkWriter;
import org.apache.flink.api.connector.sink2.WriterInitContext;

/**
 * A Flink sink that hands each element to a function, which reaches its destination through an
 * {@link InProcess} handle.
 */
public final class CallbackSink<T> implements Sink<T> {
  private static final long serialVersionUID = 1;

  public interface Handler<T> extends Serializable {
    void take(T element) throws IOException;
  }

  private final Handler<T> handler;

  public CallbackSink(Handler<T> handler) {
    this.handler = handler;
  }

  @Override
  public SinkWriter<T> createWriter(WriterInitContext context) {
    return new SinkWriter<>() {
      @Override
      public void write(T element, Context context) throws IOException {
        handler.take(element);
      }

      @Override
      public void flush(boolean endOfInput) {}

      @Override
      public void close() {}
    };
  }
}
