package io.github.flinksprt.job.file;

import io.github.flinksprt.job.record.Unusable;
import java.io.IOException;
import java.util.Collection;

/** The records of one file, each in turn loaded into a {@link Fields}. */
interface Records {
  /** Moves to the next record, and tells whether there is one. */
  boolean next() throws IOException;

  /** Puts its values into the fields. */
  void load() throws Unusable;

  /** The line on which it starts. */
  long line();

  /** Its text, in UTF-8. */
  byte[] content();

  /** The names of the fields that this file is known to have. */
  Collection<String> fieldNames();
}
