package io.github.flinksprt.formats;

import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;

/** Reads the records of one file, each in turn into a {@link Fields}. */
public interface RecordReader extends Closeable {
  /** Where records name their own fields, {@link #fieldNames} knows those of so many. */
  int SAMPLED = 200;

  /** Moves to the next record, and tells whether there is one. */
  boolean next() throws IOException;

  /** Puts its values into the fields. */
  void load() throws UnusableException;

  /** The line on which it starts. */
  long line();

  /** Its text, in UTF-8. */
  byte[] content();

  /** The names of the fields that this file is known to have. */
  Collection<String> fieldNames();

  @Override
  default void close() throws IOException {}
}
