package io.github.flinksprt.flink.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Conformal;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Recovery;
import io.github.flinksprt.Result;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.engine.spi.OpeningAlarm;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.Recovered;
import io.github.flinksprt.flink.Verdict;
import io.github.flinksprt.internal.Packing;
import io.github.flinksprt.internal.UnitParts;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeutils.TypeSerializer;
import org.apache.flink.api.common.typeutils.TypeSerializerSnapshot;
import org.apache.flink.core.memory.DataInputDeserializer;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SerializersTest {
  private static <T> T roundTrip(TypeSerializer<T> serializer, T value) throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(64);
    serializer.serialize(value, out);
    DataInputDeserializer in = new DataInputDeserializer(out.getCopyOfBuffer());
    T read = serializer.deserialize(in);
    assertThat(in.available()).isZero();
    return read;
  }

  @Property(seed = "1", tries = 200)
  void rowsSurvive(
      @ForAll String text,
      @ForAll long time,
      @ForAll long offset,
      @ForAll double value,
      @ForAll byte[] content)
      throws IOException {
    Reading[] readings = {
      new Reading(
          -1,
          new Observation()
              .value(value)
              .h0(1)
              .h1(2)
              .sd(3)
              .arm(text)
              .covariate(4)
              .per(5)
              .trials(6)
              .split(7, 8),
          text,
          null),
      Reading.of(
          4,
          new Observation().arm(text).split(1, 2),
          text,
          new UnitParts(3).exposedAt(7).value(0, value).per(1, 2).covariate(2, 3).exclude(2)),
      Reading.of(5, new Observation(), null, new UnitParts(1).exposure(true)),
      new Reading(2, null, null, text),
      new Reading(3, null, null, null)
    };
    Row full = new Row(time, 3, offset, text, readings);
    for (Row row : List.of(full, new Row(EventTime.NONE, 0, 0, null, new Reading[0]))) {
      assertThat(roundTrip(new RowSerializer(), row))
          .usingRecursiveComparison()
          .withComparatorForType(Double::compare, Double.class)
          .isEqualTo(row);
    }
    BoundRecord record = new BoundRecord(text, full, text, content);
    assertThat(roundTrip(new BoundRecordSerializer(), record))
        .usingRecursiveComparison()
        .withComparatorForType(Double::compare, Double.class)
        .isEqualTo(record);
  }

  @Test
  void decisionsSurvive() throws IOException {
    Evaluator evaluator = Evaluator.of(AbTest.of("A", Map.of("A", 1, "B", 1, "C", 1)));
    TestState state = evaluator.start(0);
    evaluator.observe(state, new Observation().arm("A").value(1));
    evaluator.observe(state, new Observation().arm("B").value(0));
    Decision decision =
        new Decision(evaluator.undecided(state).get(0), "id", "m", "k", Instant.EPOCH);
    assertThat(
            roundTrip(
                TypeInformation.of(Decision.class).createSerializer(new SerializerConfigImpl()),
                decision))
        .isEqualTo(decision);
    assertThat(roundTrip(new MonitorEventSerializer(), decision)).isEqualTo(decision);
    OpeningAlarm opening = new OpeningAlarm(decision);
    assertThat(roundTrip(new MonitorEventSerializer(), opening)).isEqualTo(opening);
  }

  @Test
  void recoveriesSurvive() throws IOException {
    Recovered normal =
        new Recovered(new Recovery("normal", 1, 2, 3), "id", "alarm", "m", "k", Instant.EPOCH);
    Recovered reset =
        new Recovered(new Recovery("expired", Double.NaN, Double.NaN, 3), "i", "a", "m", "k", null);
    assertThat(
            roundTrip(
                TypeInformation.of(Recovered.class).createSerializer(new SerializerConfigImpl()),
                normal))
        .isEqualTo(normal);
    assertThat(roundTrip(new MonitorEventSerializer(), reset)).isEqualTo(reset);
  }

  @Test
  void verdictsSurvive() throws IOException {
    List<Scorecard.Line> lines =
        List.of(
            new Scorecard.Line(
                "Umsatz €",
                "guardrail",
                "safe",
                true,
                OptionalDouble.of(1),
                OptionalDouble.of(-2),
                OptionalDouble.empty(),
                List.of(
                    new Result.Arm("A", 3, OptionalDouble.of(4)),
                    new Result.Arm("B", 0, OptionalDouble.empty()))));
    Scorecard shipped =
        new Scorecard(Optional.of("ship"), "B", 5, 6, lines, Optional.empty(), false);
    Scorecard open =
        new Scorecard(Optional.empty(), "B", 5, 6, lines, Optional.of(Instant.EPOCH), true);
    for (Verdict event :
        List.of(
            new Verdict(Verdict.Type.VERDICT, shipped, 2, "id", "m", "k", Instant.EPOCH),
            new Verdict(Verdict.Type.UNDECIDED, open, 1, "id", "m", "k", null))) {
      assertThat(
              roundTrip(
                  TypeInformation.of(Verdict.class).createSerializer(new SerializerConfigImpl()),
                  event))
          .isEqualTo(event);
      assertThat(roundTrip(new MonitorEventSerializer(), event)).isEqualTo(event);
    }
  }

  /** A seed may have the bits of any double, such as a signalling NaN. */
  @Property(seed = "2", tries = 100)
  void packedTestsSurviveAReplacement(@ForAll long seed, @ForAll int id) throws IOException {
    Evaluator sprt = Evaluator.of(Sprt.gaussian(0, 1, 1));
    TestState finished = sprt.start(seed | 0x7ff0_0000_0000_0000L);
    sprt.observe(finished, 9);
    TestState larger = Evaluator.of(Conformal.drift()).start(seed);
    List<TestState> states = List.of(finished, larger, sprt.start(seed));
    double[] tests = PackedTests.NONE;
    for (int i = 0; i < 3; i++) {
      tests = PackedTests.with(tests, id + i, i == 1 ? finished : states.get(i));
    }
    int middle = PackedTests.find(tests, id + 1, 0);
    assertThat(PackedTests.overwrite(tests, middle, larger)).isFalse();
    tests =
        roundTrip(
            new TestsSerializer(),
            PackedTests.with(PackedTests.without(tests, middle), id + 1, larger));
    TestState read = PackedTests.blank();
    int entry = 0;
    for (int i = 0; i < 3; i++) {
      entry = PackedTests.find(tests, id + i, entry);
      PackedTests.read(tests, entry, read);
      assertThat(read.toBytes()).isEqualTo(states.get(i).toBytes());
    }
    assertThat(PackedTests.find(tests, id + 3, entry)).isEqualTo(-1);
  }

  @Test
  void anSprtTakesAtMost64Bytes() throws IOException {
    Evaluator evaluator = Evaluator.of(Sprt.gaussian(0, 1, 1).beta(0.2).restartAfterDecision());
    TestState state = evaluator.start(0);
    new Random(1).doubles(3_000_000).forEach(x -> evaluator.observe(state, x));
    DataOutputSerializer out = new DataOutputSerializer(64);
    new TestsSerializer().serialize(PackedTests.with(PackedTests.NONE, 0, state), out);
    assertThat(out.length()).isLessThanOrEqualTo(64);
  }

  private static <T> TypeSerializerSnapshot<T> stored(TypeSerializer<T> serializer, int version)
      throws IOException {
    DataOutputSerializer out = new DataOutputSerializer(64);
    out.writeUTF(serializer.snapshotConfiguration().getClass().getName());
    out.writeInt(version);
    return TypeSerializerSnapshot.readVersionedSnapshot(
        new DataInputDeserializer(out.getCopyOfBuffer()), SerializersTest.class.getClassLoader());
  }

  static List<TypeSerializer<?>> serializers() {
    return List.of(
        new TestsSerializer(),
        new KeyClockSerializer(),
        new RowSerializer(),
        new DecisionSerializer(),
        new VerdictSerializer());
  }

  @ParameterizedTest
  @MethodSource("serializers")
  <T> void eachVersionIsReadByItsOwnSerializerAndALaterOneIsRefused(TypeSerializer<T> serializer)
      throws IOException {
    TypeSerializerSnapshot<T> current = serializer.snapshotConfiguration();
    int latest = current.getCurrentVersion();
    for (int version = 1; version <= latest; version++) {
      TypeSerializerSnapshot<T> old = stored(serializer, version);
      assertThat(old.restoreSerializer().snapshotConfiguration().getCurrentVersion())
          .isEqualTo(version);
      assertThat(current.resolveSchemaCompatibility(old).isCompatibleAsIs())
          .isEqualTo(version == latest);
      assertThat(current.resolveSchemaCompatibility(old).isCompatibleAfterMigration())
          .isEqualTo(version < latest);
    }
    assertThatThrownBy(() -> stored(serializer, latest + 1))
        .hasMessageContaining(
            "format version "
                + (latest + 1)
                + ", and this release of flink-sprt reads up to version "
                + latest);
  }

  @Test
  void rowsOfALaterVersionInAClockAreRefused() {
    KeyClock clock = new KeyClock();
    clock.heldVersion = RowSerializer.VERSION + 1;
    assertThatThrownBy(() -> roundTrip(new KeyClockSerializer(), clock))
        .hasMessageContaining("format version " + clock.heldVersion);
  }

  @Test
  void thePackingCannotBeReplaced() {
    Packing installed = Packing.get();
    assertThatThrownBy(() -> Packing.install(installed)).isInstanceOf(IllegalStateException.class);
  }
}
