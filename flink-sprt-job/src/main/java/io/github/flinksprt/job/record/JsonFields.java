package io.github.flinksprt.job.record;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.github.flinksprt.job.io.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Picks the wanted fields out of a JSON object in one pass, and builds nothing for the others. */
final class JsonFields {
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

  private final Place root;

  /** Counts the passes over a record, by which a place knows that it is met twice. */
  private long pass;

  private int paused;

  JsonFields(Collection<Field> fields) {
    root = Place.root(fields);
  }

  void read(byte[] json) throws Unusable {
    if (paused > 0) {
      paused--;
    } else if (PlainJson.read(json, root, ++pass)) {
      return;
    } else {
      paused = PAUSE;
    }
    readWithJackson(json);
  }

  void readWithJackson(byte[] json) throws Unusable {
    boolean marked =
        json.length >= 3
            && json[0] == (byte) 0xef
            && json[1] == (byte) 0xbb
            && json[2] == (byte) 0xbf;
    int from = marked ? 3 : 0;
    try (JsonParser parser = JSON.createParser(json, from, json.length - from)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw new Unusable("the record is not a JSON object");
      }
      pass++;
      readObject(parser, root);
      if (parser.nextToken() != null) {
        throw new Unusable("broken JSON: more follows the object");
      }
    } catch (StreamConstraintsException e) {
      throw new Unusable(
          "the JSON is nested deeper than "
              + DEEPEST
              + " levels, or has an overlong name or number");
    } catch (IOException e) {
      String detail =
          e instanceof JsonProcessingException broken
              ? broken.getOriginalMessage()
              : e.getMessage();
      throw new Unusable(
          "broken JSON: "
              + String.valueOf(detail)
                  .replaceFirst("(?s)\\s*\\((start marker|for \\w+ starting) at.*", ""));
    }
  }

  private void readObject(JsonParser parser, Place parent) throws IOException, Unusable {
    for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
      Place place = parent.child(name);
      JsonToken token = parser.nextToken();
      if (place == null) {
        parser.skipChildren();
        continue;
      }
      if (!place.visit(pass)) {
        throw new Unusable("the record has " + Text.quote(name) + " twice");
      }

      if (place.field != null) {
        take(parser, token, place.field);
      }
      if (token == JsonToken.START_OBJECT) {
        readObject(parser, place);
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
