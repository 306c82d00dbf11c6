package io.github.flinksprt.job.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.monitors.fields.Field;
import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * A node in the tree of the JSON paths that a config names. It may stand for a field, lead to
 * others, or both.
 */
final class JsonPathNode {
  @Nullable Field field;

  private final String name;
  private final byte[] bytes;

  /** By the hash of their names, in open addressing, and at most half full. */
  private @Nullable JsonPathNode[] children = new JsonPathNode[1];

  private int count;
  private long lastPass;

  private JsonPathNode(String name) {
    this.name = name;
    this.bytes = name.getBytes(UTF_8);
  }

  static JsonPathNode root(Collection<Field> fields) {
    JsonPathNode root = new JsonPathNode("");
    fields.forEach(field -> root.add(field.path, field));
    return root;
  }

  /** The path {@code a.b} finds both {@code {"a": {"b": 1}}} and {@code {"a.b": 1}}. */
  private void add(String path, Field wanted) {
    childOrNew(path).field = wanted;
    int dot = path.indexOf('.');
    if (dot > 0) {
      childOrNew(path.substring(0, dot)).add(path.substring(dot + 1), wanted);
    }
  }

  private JsonPathNode childOrNew(String childName) {
    JsonPathNode child = child(childName);
    if (child == null) {
      child = new JsonPathNode(childName);
      if (2 * ++count > children.length) {
        @Nullable JsonPathNode[] old = children;
        children = new JsonPathNode[2 * old.length];
        for (JsonPathNode moved : old) {
          if (moved != null) {
            children[slot(moved.name)] = moved;
          }
        }
      }
      children[slot(childName)] = child;
    }
    return child;
  }

  private int slot(String childName) {
    for (int hash = childName.hashCode(); ; hash++) {
      JsonPathNode child = children[hash & (children.length - 1)];
      if (child == null || child.name.equals(childName)) {
        return hash & (children.length - 1);
      }
    }
  }

  @Nullable JsonPathNode child(String childName) {
    return children[slot(childName)];
  }

  /** The same for an ASCII name within a record, given the hash that its string would have. */
  @Nullable JsonPathNode child(byte[] json, int from, int to, int hash) {
    for (int slot = hash; ; slot++) {
      JsonPathNode child = children[slot & (children.length - 1)];
      if (child == null || Arrays.equals(child.bytes, 0, child.bytes.length, json, from, to)) {
        return child;
      }
    }
  }

  /** Tells whether this is the first visit in that pass over a record. */
  boolean visit(long pass) {
    boolean first = lastPass != pass;
    lastPass = pass;
    return first;
  }
}
