package io.github.flinksprt.flink.internal;

import io.github.flinksprt.TestState;
import java.io.IOException;
import org.apache.flink.api.common.functions.RuntimeContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.jspecify.annotations.Nullable;

/**
 * The states of all the current key's tests. They are one value, read at most once and written at
 * most once per record or timer, however many monitors and rows that serves.
 */
final class TestStore {
  private final ValueState<StoredTest> stored;
  private @Nullable StoredTest first;
  private boolean loaded;
  private boolean changed;

  TestStore(RuntimeContext runtime) {
    stored = runtime.getState(new ValueStateDescriptor<>("sprt.tests", new StoredTestSerializer()));
  }

  @Nullable TestState get(int monitor) throws IOException {
    if (!loaded) {
      first = stored.value();
      loaded = true;
    }
    for (StoredTest test = first; test != null; test = test.next()) {
      if (test.monitor() == monitor) {
        return test.state();
      }
    }
    return null;
  }

  /** For a monitor that {@link #get} has just not found. */
  void add(int monitor, TestState state) {
    first = new StoredTest(monitor, state, first);
    changed = true;
  }

  /** A state that it gave out has been changed. */
  void touch() {
    changed = true;
  }

  void clear() {
    stored.clear();
    first = null;
    loaded = true;
    changed = false;
  }

  /** Must be called before the key changes. */
  void flush() throws IOException {
    if (changed) {
      stored.update(first);
    }
    loaded = false;
    changed = false;
  }
}
