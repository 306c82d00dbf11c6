package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Result.Direction;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnomalyTest {
  private static final long STEP = 300_000;
  private static final int DAY = 288;
  private static final long MONDAY = Instant.parse("2026-03-16T00:00:00Z").toEpochMilli();

  /** So rare that no false alarm is to be expected in these tests. */
  private static final Anomaly TEST = Anomaly.falseAlarmEvery(Duration.ofDays(3650));

  private final Random random = new Random(1);

  private static List<Result> run(Anomaly test, long[] times, double[] values) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    List<Result> alarms = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      if (evaluator.observe(state, new Observation().time(times[i]).value(values[i]))) {
        alarms.addAll(evaluator.results(state));
      }
    }
    return alarms;
  }

  private static long[] times(int count) {
    return LongStream.range(0, count).map(i -> MONDAY + i * STEP).toArray();
  }

  private static List<Result> run(Anomaly test, double[] values) {
    return run(test, times(values.length), values);
  }

  private static double level(long time) {
    return 100 + 50 * Math.sin(2 * Math.PI * (double) (time - MONDAY) / (DAY * STEP));
  }

  private double[] cyclic(long[] times) {
    return Arrays.stream(times)
        .mapToDouble(time -> level(time) + 2 * random.nextGaussian())
        .toArray();
  }

  private static void change(double[] values, int from, int to, DoubleUnaryOperator change) {
    IntStream.range(from, to).forEach(i -> values[i] = change.applyAsDouble(values[i]));
  }

  @ParameterizedTest
  @CsvSource({"1, 40", "1, -40", "30, -50", "1000, 30", "1000, -30"})
  void findsAnIncidentWithinTheDailyRangeOnceAndExplainsIt(int length, double size) {
    double[] values = cyclic(times(14 * DAY));
    int start = 10 * DAY;
    change(values, start, start + length, x -> x + size);
    assertThat(run(TEST.direction(size > 0 ? Change.INCREASE : Change.DECREASE), values))
        .singleElement()
        .satisfies(
            alarm -> {
              assertThat(alarm.seen()).isEqualTo(start + 1);
              assertThat(alarm.direction()).hasValue(size > 0 ? Direction.UP : Direction.DOWN);
              assertThat(alarm.value()).hasValue(values[start]);
              assertThat(alarm.expected().orElseThrow()).isCloseTo(100, within(6.0));
              assertThat(alarm.since()).hasValue(0);
            });
  }

  @Test
  void datesASlightShift() {
    double[] values = DoubleStream.generate(random::nextGaussian).limit(20_100).toArray();
    change(values, 20_000, values.length, x -> x + 4);
    Result alarm = run(TEST, values).get(0);
    assertThat(alarm.seen()).isBetween(20_001L, 20_015L);
    assertThat(alarm.seen() - alarm.since().orElseThrow()).isCloseTo(20_001, within(3L));
  }

  @ParameterizedTest
  @CsvSource({"1, 1e3", "1, 1e300", "20, 1e3", "20, 1e9"})
  void theEndOfAnIncidentIsNoneAndHidesNoLaterOne(int length, double size) {
    for (int start : new int[] {DAY / 2, 5 * DAY}) {
      double[] values = cyclic(times(20 * DAY));
      change(values, start, start + length, x -> x + size);
      assertThat(run(TEST.direction(Change.DECREASE), values)).isEmpty();
      change(values, 18 * DAY, 18 * DAY + 20, x -> x + 40);
      assertThat(run(Anomaly.falseAlarmEvery(Duration.ofDays(30)).minChange(20), values))
          .extracting(a -> (a.seen() - 1) / 12)
          .containsExactly(start / 12L, 18L * DAY / 12);
    }
  }

  @Test
  void findsTheSameOutageAgain() {
    double[] values = cyclic(times(20 * DAY));
    for (int day : new int[] {6, 12, 18}) {
      change(values, day * DAY, day * DAY + 12, x -> 0);
    }
    assertThat(run(Anomaly.falseAlarmEvery(Duration.ofDays(90)).minChange(20), values))
        .extracting(a -> a.seen() / DAY)
        .containsExactly(6L, 12L, 18L);
  }

  @ParameterizedTest
  @ValueSource(doubles = {100, -25})
  void aBlipDoesNotHideTheOutageThatFollows(double blip) {
    double[] values =
        DoubleStream.generate(() -> 100 + 2 * random.nextGaussian()).limit(11 * DAY).toArray();
    values[10 * DAY] += blip;
    change(values, 10 * DAY + 24, values.length, x -> 0);
    assertThat(run(TEST, values))
        .extracting(Result::seen)
        .containsExactly(10L * DAY + 1, 10L * DAY + 25);
  }

  @Test
  void aKeyWithFewOrBunchedRecordsAlarmsWhenItDies() {
    for (IntToDoubleFunction records :
        List.<IntToDoubleFunction>of(
            i -> Streams.poisson(random, 2 - 1.8 * Math.cos(2 * Math.PI * i / DAY)),
            i -> Streams.poisson(random, 0.5),
            i -> i % 12 == i / 12 % 3 ? 500 : 0)) {
      double[] values =
          IntStream.range(0, 31 * DAY)
              .mapToDouble(i -> i < 30 * DAY ? records.applyAsDouble(i) : 0)
              .toArray();
      assertThat(
              run(Anomaly.falseAlarmEvery(Duration.ofDays(30)).direction(Change.DECREASE), values))
          .anyMatch(alarm -> alarm.seen() > 30 * DAY && alarm.expected().orElseThrow() > 0);
    }
  }

  @Test
  void aHeartbeatThatStopsAcrossAGapAlarmsWithItsOldLevel() {
    long[] times = times(26);
    times[25] += Duration.ofHours(2).toMillis();
    double[] values = IntStream.range(0, 26).mapToDouble(i -> i < 25 ? 60 : 0).toArray();
    assertThat(run(TEST, times, values))
        .singleElement()
        .satisfies(alarm -> assertThat(alarm.expected()).hasValue(60));
  }

  @Test
  void learnsTheWeek() {
    double[] values = cyclic(times(41 * DAY));
    Arrays.setAll(values, i -> i / DAY % 7 >= 5 ? values[i] * 0.6 : values[i]);
    // The last Saturday is as busy as a weekday.
    change(values, 40 * DAY + 50, 41 * DAY, x -> x * 2);
    assertThat(run(Anomaly.falseAlarmEvery(Duration.ofDays(90)), values))
        .filteredOn(alarm -> alarm.seen() > 8 * DAY)
        .extracting(alarm -> alarm.seen() / DAY)
        .containsExactly(40L);
  }

  @Test
  void followsSummerTime() {
    ZoneId berlin = ZoneId.of("Europe/Berlin");
    long[] times = times(20 * DAY);
    double[] values =
        Arrays.stream(times)
            .mapToDouble(time -> Instant.ofEpochMilli(time).atZone(berlin).getHour())
            .map(hour -> (hour >= 9 && hour < 17 ? 200 : 100) + 2 * random.nextGaussian())
            .toArray();
    assertThat(run(TEST, times, values)).anyMatch(alarm -> alarm.seen() / DAY == 13);
    assertThat(run(TEST.timeZone(berlin), times, values))
        .noneMatch(alarm -> alarm.seen() > 2 * DAY);
  }

  @ParameterizedTest
  @ValueSource(longs = {10_000, 300_000, 3_600_000})
  void gapsAndUnevenStepsRaiseNothingAndHideNothing(long step) {
    int count = (int) Math.max(1500, 6 * DAY * STEP / step);
    long[] times = new long[count];
    for (int i = 1; i < count; i++) {
      long gap =
          i == count / 2
              ? Duration.ofDays(800).plusHours(7).toMillis()
              : i % (count / 5) == 7 ? Duration.ofHours(9).toMillis() : 0;
      times[i] = times[i - 1] + gap + (long) (step * random.nextDouble(0.5, 1.5));
    }
    double[] values = cyclic(times);
    values[count - 1] -= 70;
    assertThat(run(TEST, times, values)).extracting(Result::seen).containsExactly((long) count);
  }

  @ParameterizedTest
  @CsvSource({"1e298, 0", "1e306, 0", "1e-290, 0", "1, 1e12", "1, -1e6"})
  void unitsDoNotMatter(double scale, double offset) {
    double[] values = cyclic(times(8 * DAY));
    values[7 * DAY] += 40;
    change(values, 0, values.length, x -> offset + scale * x);
    assertThat(run(TEST, values))
        .singleElement()
        .satisfies(
            alarm ->
                assertThat((alarm.expected().orElseThrow() - offset) / scale)
                    .isCloseTo(100, within(6.0)));
  }

  @Test
  void aConstantAlarmsWhenItMovesByMinChange() {
    double[] values = new double[30 * DAY];
    Arrays.setAll(values, i -> i < 25 * DAY ? 100.1 : 100.101);
    assertThat(run(TEST, values)).extracting(Result::seen).containsExactly(25L * DAY + 1);
    assertThat(run(TEST.minChange(0.01), values)).isEmpty();
  }

  @Test
  void aLoneSpikeAlarmsOnAYoungKeyWithoutTimes() {
    double[] values = DoubleStream.generate(random::nextGaussian).limit(53).toArray();
    values[52] = 20;
    assertThat(Streams.all(Anomaly.falseAlarmEvery(1000), values))
        .extracting(Result::seen)
        .containsExactly(53L);
    assertThat(Evaluator.of(TEST).problem(new Observation().value(1))).contains("needs a time");
  }

  @Test
  void stateIsSmallSurvivesRestoresAndOutlivesTuning() {
    double[] values = cyclic(times(9 * DAY));
    Evaluator evaluator = Evaluator.of(Anomaly.falseAlarmEvery(100).progressEvery(1));
    TestState steady = evaluator.start(0);
    TestState restored = evaluator.start(0);
    for (int i = 0; i < values.length; i++) {
      Observation observation = new Observation().time(i * STEP).value(values[i]);
      evaluator.observe(steady, observation);
      List<Result> expected = evaluator.results(steady);
      Evaluator fresh = Evaluator.of(Anomaly.falseAlarmEvery(100).progressEvery(1));
      restored = TestState.fromBytes(restored.toBytes());
      fresh.observe(restored, observation);
      assertThat(fresh.results(restored)).isEqualTo(expected);
    }
    assertThat(restored.toBytes()).hasSizeLessThan(16_000);
    assertThat(Evaluator.of(TEST.minChange(1).quiet(3).direction(Change.DECREASE)).adopt(restored))
        .isFalse();
    assertThat(Evaluator.of(TEST.timeZone(ZoneId.of("Asia/Tokyo"))).adopt(restored)).isTrue();
  }

  @Test
  void allocatesNothing() {
    assertThat(ValidityTest.bytesAllocated(Anomaly.falseAlarmEvery(100), Streams.gaussian(0, 1)))
        .isZero();
  }
}
