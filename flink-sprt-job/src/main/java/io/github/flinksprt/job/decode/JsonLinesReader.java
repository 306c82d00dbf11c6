package io.github.flinksprt.job.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/** Reads a file that has one JSON object per line. */
public final class JsonLinesReader implements RecordReader {
  private static final int SAMPLED = 200;

  private final Lines lines;
  private final JsonDecoder decoder;
  private final Set<String> names = new LinkedHashSet<>();
  private byte[] content = {};

  public JsonLinesReader(Lines lines, Fields fields) {
    this.lines = lines;
    this.decoder = new JsonDecoder(fields.all());
  }

  @Override
  public boolean next() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!Text.trim(line).isEmpty()) {
        content = line.getBytes(UTF_8);
        if (lines.number() <= SAMPLED && names.size() < SAMPLED) {
          JsonDecoder.paths(line).stream()
              .filter(path -> !path.isEmpty())
              .limit(SAMPLED)
              .forEach(names::add);
        }
        return true;
      }
    }
    return false;
  }

  @Override
  public void load() throws UnusableException {
    decoder.read(content);
  }

  @Override
  public long line() {
    return lines.number();
  }

  @Override
  public byte[] content() {
    return content;
  }

  @Override
  public Collection<String> fieldNames() {
    return names;
  }
}
