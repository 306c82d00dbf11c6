package io.github.flinksprt.web.watch;

/** The {@code type} of an event in the topic. */
enum EventType {
  REJECT,
  FUTILITY,
  INCONCLUSIVE,
  ALARM,
  PROGRESS,
  UNDECIDED,
  RECOVERED,
  VERDICT
}
