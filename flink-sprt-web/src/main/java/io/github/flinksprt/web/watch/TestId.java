package io.github.flinksprt.web.watch;

import java.util.Locale;

/** One test: a monitor on a key, and in an experiment one treatment. The arm is otherwise empty. */
record TestId(String key, String monitor, String arm) implements Comparable<TestId> {
  @Override
  public int compareTo(TestId other) {
    int order = key.compareTo(other.key);
    order = order != 0 ? order : monitor.compareTo(other.monitor);
    return order != 0 ? order : arm.compareTo(other.arm);
  }

  /** Whether any part holds these words, which are in lower case. */
  boolean mentions(String words) {
    return key.toLowerCase(Locale.ROOT).contains(words)
        || monitor.toLowerCase(Locale.ROOT).contains(words)
        || arm.toLowerCase(Locale.ROOT).contains(words);
  }
}
