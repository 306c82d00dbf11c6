package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A serializable handle that lets the operators of an embedded job reach an object of the process
 * that started it, such as an open file. Only this handle is serialized.
 */
public final class InProcess<T> implements Serializable, AutoCloseable {
  private static final long serialVersionUID = 1;
  private static final Map<UUID, Object> OBJECTS = new ConcurrentHashMap<>();

  private final UUID id = UUID.randomUUID();
  private transient @Nullable T known;

  public InProcess(T object) {
    OBJECTS.put(id, object);
  }

  @SuppressWarnings("unchecked") // Only the constructor stores under this id.
  public T get() {
    if (known == null) {
      known = (T) requireNonNull(OBJECTS.get(id), "this operator runs only on embedded Flink");
    }
    return known;
  }

  @Override
  public void close() {
    OBJECTS.remove(id);
  }
}
