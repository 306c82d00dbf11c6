package io.github.flinksprt;

import io.github.flinksprt.internal.Hashes;
import java.util.List;

/**
 * Hashes the settings that a test's evidence depends on. Frozen: a key whose stored hash differs
 * from its test's starts a new run, so the hash of a released test never changes.
 */
final class Fingerprint {
  private long hash;

  Fingerprint addAll(List<Object> terms) {
    for (Object term : terms) {
      // The text of a double differs between Java versions; its bits do not.
      hash =
          term instanceof Double number
              ? Hashes.mix(hash, Double.doubleToLongBits(number + 0.0))
              : Hashes.mix(hash, term.toString());
    }
    return this;
  }

  /**
   * Adds a setting unless it has its default, so that it changes nothing for tests that do not use
   * it. Once released, its name, its default and its place among the calls are frozen.
   */
  Fingerprint addIfSet(String name, Object value, Object unset) {
    return value.equals(unset) ? this : addAll(List.of(name, value));
  }

  long value() {
    return hash;
  }
}
