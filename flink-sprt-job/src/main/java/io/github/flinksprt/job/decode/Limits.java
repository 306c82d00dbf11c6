package io.github.flinksprt.job.decode;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.UnusableException;

/** What makes a record of any format a dead letter before it can cost much. */
final class Limits {
  static final int DEEPEST = 200;

  private Limits() {}

  static void checkSize(int bytes) throws UnusableException {
    if (bytes > Lines.LIMIT) {
      throw new UnusableException("the record is larger than " + (Lines.LIMIT >> 20) + " MiB");
    }
  }

  static void checkDepth(int depth) throws UnusableException {
    if (depth > DEEPEST) {
      throw new UnusableException("the record is nested deeper than " + DEEPEST + " levels");
    }
  }
}
