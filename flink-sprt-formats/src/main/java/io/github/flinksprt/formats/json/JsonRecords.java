package io.github.flinksprt.formats.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.github.flinksprt.formats.Limits;
import io.github.flinksprt.formats.PathNode;
import io.github.flinksprt.formats.RecordReader;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.UnusableException;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The base of the readers of JSON files, which differ in how they find each record's text. */
abstract class JsonRecords implements RecordReader {

  private final List<Field> fields;
  private final JsonDecoder decoder;
  private final Set<String> names = new LinkedHashSet<>();
  private byte[] content = {};
  private long count;

  JsonRecords(Fields fields) {
    this.fields = fields.all();
    decoder = new JsonDecoder(PathNode.root(this.fields, JsonDecoder::below));
  }

  /** Null at the end. */
  abstract @Nullable String nextText() throws IOException;

  @Override
  public final boolean next() throws IOException {
    String text = nextText();
    if (text != null) {
      content = text.getBytes(UTF_8);
      if (++count <= SAMPLED && names.size() < SAMPLED) {
        JsonDecoder.paths(text).stream()
            .filter(path -> !path.isEmpty())
            .limit(SAMPLED)
            .forEach(names::add);
      }
    }
    return text != null;
  }

  @Override
  public final void load() throws UnusableException {
    Limits.checkSize(content.length);
    for (Field field : fields) {
      field.kind = Field.Kind.ABSENT;
    }
    decoder.read(content, 0);
  }

  @Override
  public final byte[] content() {
    return content;
  }

  @Override
  public final Collection<String> fieldNames() {
    return names;
  }
}
