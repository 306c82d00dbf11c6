package io.github.flinksprt.sql.internal;

import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.apache.flink.api.common.ExecutionConfig;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.table.api.dataview.MapView;
import org.apache.flink.util.FlinkRuntimeException;
import org.jspecify.annotations.Nullable;

/**
 * Gives the engine its states, inside two of the function's map views. A value is stored under its
 * state's name. An entry of a map is stored under that name, a zero and its key as text. Frozen.
 */
final class ViewStates {
  private MapView<String, byte[]> values = new MapView<>();
  private MapView<String, byte[]> entries = new MapView<>();

  @SuppressWarnings("ReferenceEquality") // They never change, and storing one costs a GC barrier.
  void enter(MapView<String, byte[]> values, MapView<String, byte[]> entries) {
    if (this.values != values) {
      this.values = values;
      this.entries = entries;
    }
  }

  <T> ValueState<T> value(ValueStateDescriptor<T> descriptor) {
    descriptor.initializeSerializerUnlessSet(new ExecutionConfig());
    return new Value<>(descriptor.getName(), new StoredBytes<>(descriptor.getSerializer()));
  }

  <K, V> MapState<K, V> map(MapStateDescriptor<K, V> descriptor) {
    descriptor.initializeSerializerUnlessSet(new ExecutionConfig());
    return new Entries<>(descriptor);
  }

  /** A view declares that it may throw anything, where Flink's states may not. */
  private static <T> T unchecked(Callable<T> access) {
    try {
      return access.call();
    } catch (Exception e) {
      throw new FlinkRuntimeException(e);
    }
  }

  private final class Value<T> implements ValueState<T> {
    private final String name;
    private final StoredBytes<T> bytes;

    Value(String name, StoredBytes<T> bytes) {
      this.name = name;
      this.bytes = bytes;
    }

    @Override
    public @Nullable T value() throws IOException {
      try {
        return bytes.read(values.get(name));
      } catch (Exception e) {
        throw new IOException(e);
      }
    }

    @Override
    public void update(T value) throws IOException {
      try {
        values.put(name, bytes.write(value));
      } catch (Exception e) {
        throw new IOException(e);
      }
    }

    @Override
    public void clear() {
      unchecked(
          () -> {
            values.remove(name);
            return name;
          });
    }
  }

  /**
   * Listing or clearing it goes through all maps of the key, which the engine does only when a run
   * ends.
   */
  private final class Entries<K, V> implements MapState<K, V> {
    private final String prefix;
    private final Function<String, Object> parseKey;
    private final StoredBytes<V> bytes;

    Entries(MapStateDescriptor<K, V> descriptor) {
      prefix = descriptor.getName() + '\0';
      parseKey =
          descriptor.getKeySerializer().createInstance() instanceof Long
              ? Long::valueOf
              : text -> text;
      bytes = new StoredBytes<>(descriptor.getValueSerializer());
    }

    @Override
    public @Nullable V get(K key) throws Exception {
      return bytes.read(entries.get(prefix + key));
    }

    @Override
    public void put(K key, V value) throws Exception {
      entries.put(prefix + key, bytes.write(value));
    }

    @Override
    public void putAll(Map<K, V> all) throws Exception {
      for (Map.Entry<K, V> entry : all.entrySet()) {
        put(entry.getKey(), entry.getValue());
      }
    }

    @Override
    public void remove(K key) throws Exception {
      entries.remove(prefix + key);
    }

    @Override
    public boolean contains(K key) throws Exception {
      return entries.contains(prefix + key);
    }

    /** A copy, which cannot be changed. */
    @SuppressWarnings("unchecked") // The engine's keys are strings and longs.
    private Map<K, V> copy() throws Exception {
      Map<K, V> copy = new LinkedHashMap<>();
      for (Map.Entry<String, byte[]> entry : entries.entries()) {
        if (entry.getKey().startsWith(prefix)) {
          copy.put(
              (K) parseKey.apply(entry.getKey().substring(prefix.length())),
              bytes.read(entry.getValue()));
        }
      }
      return Collections.unmodifiableMap(copy);
    }

    @Override
    public Iterable<Map.Entry<K, V>> entries() throws Exception {
      return copy().entrySet();
    }

    @Override
    public Iterable<K> keys() throws Exception {
      return copy().keySet();
    }

    @Override
    public Iterable<V> values() throws Exception {
      return copy().values();
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() throws Exception {
      return entries().iterator();
    }

    @Override
    public boolean isEmpty() throws Exception {
      return copy().isEmpty();
    }

    @Override
    public void clear() {
      Iterator<String> names = unchecked(() -> entries.keys().iterator());
      while (names.hasNext()) {
        if (names.next().startsWith(prefix)) {
          names.remove();
        }
      }
    }
  }
}
