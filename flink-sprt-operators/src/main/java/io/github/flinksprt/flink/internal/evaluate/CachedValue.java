package io.github.flinksprt.flink.internal.evaluate;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.flink.api.common.state.ValueState;
import org.jspecify.annotations.Nullable;

/** A value state that is read at most once, and written at most once, for each record or timer. */
final class CachedValue<T> implements ValueState<T> {
  private final ValueState<T> stored;
  private final TestStore store;
  private final Runnable writeBack = this::writeBack;
  private @Nullable T value;
  private long call = -1;
  private boolean changed;

  CachedValue(ValueState<T> stored, TestStore store) {
    this.stored = stored;
    this.store = store;
  }

  @Override
  public @Nullable T value() throws IOException {
    if (call != store.call()) {
      value = stored.value();
      call = store.call();
    }
    return value;
  }

  @Override
  public void update(@Nullable T next) {
    value = next;
    call = store.call();
    if (!changed) {
      changed = true;
      store.beforeNextKey(writeBack);
    }
  }

  @Override
  public void clear() {
    update(null);
  }

  private void writeBack() {
    changed = false;
    try {
      if (value == null) {
        stored.clear();
      } else {
        stored.update(value);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
