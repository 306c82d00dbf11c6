package io.github.flinksprt.job.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.job.io.Text;
import io.github.flinksprt.job.record.Fields;
import io.github.flinksprt.job.record.Unusable;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/** One JSON object per line. */
final class JsonRecords implements Records {
  private static final int SAMPLED = 200;

  private final Lines lines;
  private final Fields fields;
  private final Set<String> names = new LinkedHashSet<>();
  private byte[] content = {};

  JsonRecords(Lines lines, Fields fields) {
    this.lines = lines;
    this.fields = fields;
  }

  @Override
  public boolean next() throws IOException {
    for (String line = lines.next(); line != null; line = lines.next()) {
      if (!Text.trim(line).isEmpty()) {
        content = line.getBytes(UTF_8);
        if (lines.number() <= SAMPLED && names.size() < SAMPLED) {
          Fields.pathsOf(line).stream()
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
  public void load() throws Unusable {
    fields.readJson(content);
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
