package io.github.flinksprt.job.decode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.github.flinksprt.job.io.Lines;
import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.UnusableException;
import io.github.flinksprt.monitors.text.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Picks the wanted fields out of a JSON object in one pass, and builds nothing for the others. */
public final class JsonDecoder {
  private static final int DEEPEST = 200;
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(StreamReadFeature.USE_FAST_DOUBLE_PARSER)
          .disable(JsonFactory.Feature.CHARSET_DETECTION)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(DEEPEST).build())
          .build();

  /** After a record that is not plain, so many go straight to Jackson. */
  private static final int PAUSE = 30;

  private final Field[] fields;
  private final JsonPathNode root;

  /** Counts the passes over a record, by which a node knows that a name comes twice. */
  private long pass;

  private int paused;

  public JsonDecoder(List<Field> fields) {
    this.fields = fields.toArray(Field[]::new);
    root = JsonPathNode.root(fields);
  }

  static UnusableException tooLarge() {
    return new UnusableException("the record is larger than " + (Lines.LIMIT >> 20) + " MiB");
  }

  /** Sets the fields from an object in UTF-8. */
  public void read(byte[] json) throws UnusableException {
    if (json.length > Lines.LIMIT) {
      throw tooLarge();
    }
    for (Field field : fields) {
      field.kind = Field.Kind.ABSENT;
    }
    if (paused > 0) {
      paused--;
    } else if (PlainJsonScanner.read(json, root, ++pass)) {
      return;
    } else {
      paused = PAUSE;
    }
    readWithJackson(json);
  }

  void readWithJackson(byte[] json) throws UnusableException {
    boolean marked =
        json.length >= 3
            && json[0] == (byte) 0xef
            && json[1] == (byte) 0xbb
            && json[2] == (byte) 0xbf;
    int from = marked ? 3 : 0;
    try (JsonParser parser = JSON.createParser(json, from, json.length - from)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new UnusableException("the record is not a JSON object");
      }
      pass++;
      readObject(parser, root);
      if (parser.nextToken() != null) {
        throw new UnusableException("broken JSON: more follows the object");
      }
    } catch (StreamConstraintsException e) {
      throw new UnusableException(
          "the JSON is nested deeper than "
              + DEEPEST
              + " levels, or has an overlong name or number");
    } catch (IOException e) {
      String detail =
          e instanceof JsonProcessingException broken
              ? broken.getOriginalMessage()
              : e.getMessage();
      throw new UnusableException(
          "broken JSON: "
              + String.valueOf(detail)
                  .replaceFirst("(?s)\\s*\\((start marker|for \\w+ starting) at.*", ""));
    }
  }

  private void readObject(JsonParser parser, JsonPathNode parent)
      throws IOException, UnusableException {
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      JsonPathNode node = parent.child(name);
      JsonToken token = parser.nextToken();
      if (node == null) {
        parser.skipChildren();
        continue;
      }
      if (!node.visit(pass)) {
        throw new UnusableException("the record has " + Text.quote(name) + " twice");
      }

      if (node.field != null) {
        take(parser, token, node.field);
      }
      if (token == JsonToken.START_OBJECT) {
        readObject(parser, node);
      } else {
        parser.skipChildren();
      }
    }
  }

  private static void take(JsonParser parser, JsonToken token, Field field) throws IOException {
    if (token.isNumeric()) {
      String text = field.usedAsText ? parser.getText() : "";
      field.setNumber(parser.getDoubleValue(), text);
    } else if (token.isStructStart()) {
      field.set(Field.Kind.NESTED);
    } else {
      field.setText(token == JsonToken.VALUE_NULL ? "" : parser.getText());
    }
  }

  /** The dotted paths of a record's values, as far as it can be read. */
  static List<String> paths(String json) {
    List<String> paths = new ArrayList<>();
    try (JsonParser parser = JSON.createParser(json)) {
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token.isScalarValue() || token == JsonToken.START_ARRAY) {
          parser.skipChildren();
          paths.add(
              parser
                  .getParsingContext()
                  .pathAsPointer()
                  .toString()
                  .replaceFirst("/", "")
                  .replace('/', '.'));
        }
      }
      return paths;
    } catch (IOException e) {
      return paths;
    }
  }
}
