package io.github.flinksprt.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.Timestamp;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;

/**
 * The formats in which a sensor's reading can be written, each with a schema that changes and one
 * that it refers to.
 */
public enum SensorFormat {
  JSON,
  AVRO,
  PROTOBUF;

  /** {@code millis} is its time. */
  public record Reading(String sensor, long millis, String site, double value) {}

  /** Writes readings in Confluent's framing. */
  public interface Writer {
    byte[] write(Reading reading) throws IOException;
  }

  private static final String AVRO_SITE =
      "{\"type\":\"enum\",\"name\":\"Site\",\"namespace\":\"plant\",\"symbols\":[\"berlin\",\"oslo\"]}";

  /** The later schema has one more field, and the value elsewhere or in another type. */
  public Writer register(LocalRegistry registry, boolean later)
      throws IOException, InterruptedException {
    return switch (this) {
      case JSON -> {
        int id =
            registry.register(
                "json-value",
                "JSON",
                "{\"$schema\":\"http://json-schema.org/draft-07/schema#\",\"type\":\"object\",\"title\":\""
                    + later
                    + "\"}",
                Map.of());
        yield reading -> frame(id, json(reading).getBytes(UTF_8));
      }
      case AVRO -> avro(registry, later);
      case PROTOBUF -> protobuf(registry, later);
    };
  }

  /** Without a frame. */
  public static String json(Reading reading) {
    return "{\"sensor\":\""
        + reading.sensor
        + "\",\"ts\":"
        + reading.millis
        + ",\"site\":\""
        + reading.site
        + "\",\"reading\":"
        + reading.value
        + "}";
  }

  private static byte[] frame(int id, byte[] payload) {
    return ByteBuffer.allocate(5 + payload.length).put((byte) 0).putInt(id).put(payload).array();
  }

  private static Writer avro(LocalRegistry registry, boolean later)
      throws IOException, InterruptedException {
    String text =
        "{\"type\":\"record\",\"name\":\"Reading\",\"fields\":["
            + (later ? "{\"name\":\"note\",\"type\":[\"null\",\"string\"],\"default\":null}," : "")
            + "{\"name\":\"sensor\",\"type\":\"string\"},{\"name\":\"ts\",\"type\":{\"type\":\"long\",\"logicalType\":\"timestamp-millis\"}},"
            + "{\"name\":\"site\",\"type\":\"plant.Site\"},{\"name\":\"reading\",\"type\":"
            + (later ? "[\"null\",\"double\"]" : "\"double\"")
            + "}]}";
    registry.register("avro-site", "AVRO", AVRO_SITE, Map.of());
    int id = registry.register("avro-value", "AVRO", text, Map.of("plant.Site", "avro-site"));
    Schema.Parser parser = new Schema.Parser();
    Schema site = parser.parse(AVRO_SITE);
    Schema schema = parser.parse(text);
    GenericDatumWriter<GenericRecord> writer = new GenericDatumWriter<>(schema);
    return reading -> {
      GenericRecord record = new GenericData.Record(schema);
      record.put("sensor", reading.sensor);
      record.put("ts", reading.millis);
      record.put("site", new GenericData.EnumSymbol(site, reading.site));
      record.put("reading", reading.value);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      writer.write(record, EncoderFactory.get().directBinaryEncoder(bytes, null));
      return frame(id, bytes.toByteArray());
    };
  }

  private static Writer protobuf(LocalRegistry registry, boolean later)
      throws IOException, InterruptedException {
    registry.register(
        "proto-site",
        "PROTOBUF",
        "syntax = \"proto3\"; package plant; enum Site { berlin = 0; oslo = 1; }",
        Map.of());
    int id =
        registry.register(
            "proto-value",
            "PROTOBUF",
            "syntax = \"proto3\"; import \"google/protobuf/timestamp.proto\"; import"
                + " \"site.proto\"; message Reading { string sensor = 1; google.protobuf.Timestamp"
                + " ts = 2; plant.Site site = 3; "
                + (later ? "string note = 5; double reading = 6; }" : "double reading = 4; }"),
            Map.of("site.proto", "proto-site"));
    return reading -> {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      CodedOutputStream out = CodedOutputStream.newInstance(bytes, 64);
      out.writeSInt32NoTag(0);
      out.writeString(1, reading.sensor);
      out.writeMessage(
          2,
          Timestamp.newBuilder()
              .setSeconds(reading.millis / 1000)
              .setNanos((int) (reading.millis % 1000) * 1_000_000)
              .build());
      // As generated code does, this leaves zeros off the wire.
      if (reading.site.equals("oslo")) {
        out.writeEnum(3, 1);
      }
      if (reading.value != 0) {
        out.writeDouble(later ? 6 : 4, reading.value);
      }
      out.flush();
      return frame(id, bytes.toByteArray());
    };
  }
}
