package io.github.flinksprt.job.decode;

import io.github.flinksprt.monitors.fields.UnusableException;

/** Sets fields from the bytes that follow a frame's header, as one schema says. */
interface Payload {
  void read(byte[] record, int from) throws UnusableException;
}
