package io.github.flinksprt.job.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** A place in a JSON record: perhaps a wanted field, perhaps on the way to others. */
final class Place {
  @Nullable Field field;

  private final String name;
  private final byte[] bytes;

  /** By the hash of their names, in open addressing, and at most half full. */
  private @Nullable Place[] children = new Place[1];

  private int count;
  private long lastPass;

  private Place(String name) {
    this.name = name;
    this.bytes = name.getBytes(UTF_8);
  }

  static Place root(Collection<Field> fields) {
    Place root = new Place("");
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

  private Place childOrNew(String childName) {
    Place child = child(childName);
    if (child == null) {
      child = new Place(childName);
      if (2 * ++count > children.length) {
        @Nullable Place[] old = children;
        children = new Place[2 * old.length];
        for (Place moved : old) {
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
      Place child = children[hash & (children.length - 1)];
      if (child == null || child.name.equals(childName)) {
        return hash & (children.length - 1);
      }
    }
  }

  @Nullable Place child(String childName) {
    return children[slot(childName)];
  }

  /** The same for an ASCII name within a record, given the hash that its string would have. */
  @Nullable Place child(byte[] json, int from, int to, int hash) {
    for (int slot = hash; ; slot++) {
      Place child = children[slot & (children.length - 1)];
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
