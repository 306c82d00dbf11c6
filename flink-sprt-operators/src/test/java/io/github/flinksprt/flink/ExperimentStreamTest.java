package io.github.flinksprt.flink;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.Metric;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.engine.JoinFunction;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.Row;
import io.github.flinksprt.flink.ExperimentRig.Saved;
import io.github.flinksprt.flink.ExperimentRig.Visit;
import io.github.flinksprt.flink.Rig.Backend;
import io.github.flinksprt.flink.internal.prepare.UnitHistory;
import io.github.flinksprt.internal.UnitParts;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.runtime.checkpoint.OperatorSubtaskState;
import org.apache.flink.streaming.api.operators.KeyedProcessOperator;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.apache.flink.streaming.util.OperatorSnapshotUtil;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole experiments with units, through the join and the verdicts. */
class ExperimentStreamTest {
  private static final long SHORT = 100;
  private static final long WINDOW = 1000;
  private static final long LOOKBACK = 2000;
  private static final long LONGEST = 50_000;
  private static final long DELAY = 300;
  private static final int CAP = 20;
  private static final Map<String, Integer> EVEN = Map.of("old", 1, "new", 1);
  private static final String FIXTURE = "join-format-3";

  private static final Experiment SHOP =
      Experiment.of("old", EVEN)
          .window(ofMillis(WINDOW))
          .maxDuration(ofMillis(LONGEST))
          .goal(Metric.of("revenue").cap(CAP).mde(0.3).lookback(ofMillis(LOOKBACK)))
          .guardrail(Metric.of("early").cap(CAP).absoluteMargin(2).window(ofMillis(SHORT)));

  private static final List<Visit> TRAFFIC = traffic(2000);

  private static ExperimentStream<Visit> stream(Experiment experiment) {
    return ExperimentStream.<Visit>of(
            experiment,
            (visit, into) ->
                into.key(visit.experiment())
                    .unit(visit.user())
                    .arm(visit.arm())
                    .exposure(visit.shown())
                    .value("revenue", visit.spent())
                    .value("early", visit.spent()))
        .distinct(Visit::id, ofMillis(WINDOW))
        .undecidedAtEnd();
  }

  private static Visit exposure(long time, String experiment, Object user, String arm) {
    return new Visit(time, null, experiment, user.toString(), arm, true, 0);
  }

  /** The user has an arm, but has seen nothing yet. */
  private static Visit assigned(long time, String experiment, Object user, String arm) {
    return new Visit(time, null, experiment, user.toString(), arm, false, 0);
  }

  private static Visit purchase(long time, Object user, double spent) {
    return new Visit(time, null, null, user.toString(), null, false, spent);
  }

  /**
   * Users in up to three experiments, of which the first helps, with refunds, repeats and many
   * ties. It is in the order of arrival, which is up to {@link #DELAY} off that of time.
   */
  private static List<Visit> traffic(int users) {
    Random random = new Random(1);
    List<Visit> visits = new ArrayList<>();
    for (int user = 0; user < users; user++) {
      long start = 5000 + 50L * random.nextInt(users / 5);
      for (String experiment : List.of("search", "banner", "footer")) {
        String arm = random.nextBoolean() ? "old" : "new";
        long time = start + 50L * random.nextInt(10);
        if (random.nextInt(4) == 0) {
          visits.add(assigned(time - 200, experiment, user, arm));
        }
        for (int shown = random.nextInt(3); shown > 0; shown--) {
          visits.add(exposure(time + 400L * (shown - 1), experiment, user, arm));
        }
        if (experiment.equals("search") && arm.equals("new")) {
          visits.add(purchase(time + 600, user, 8));
        }
      }
      for (int i = 0; i < 4; i++) {
        long time = start + 50L * (random.nextInt(50) - 20);
        Visit bought =
            new Visit(time, user + "." + i, null, "" + user, null, false, random.nextInt(12) - 3);
        visits.addAll(random.nextInt(10) == 0 ? List.of(bought, bought) : List.of(bought));
      }
    }
    Map<Double, Visit> byArrival = new TreeMap<>();
    visits.forEach(visit -> byArrival.put(visit.time() + DELAY * random.nextDouble(), visit));
    return List.copyOf(byArrival.values());
  }

  private static ExperimentRig feed(ExperimentRig rig, List<Visit> visits, int watermarkEvery)
      throws Exception {
    long latest = 0;
    for (int i = 0; i < visits.size(); i++) {
      latest = Math.max(latest, visits.get(i).time());
      rig.send(visits.get(i));
      if (i % watermarkEvery == 0 || i == visits.size() - 1) {
        rig.watermark(latest - DELAY - 1);
      }
    }
    return rig;
  }

  /** A closed window. The lookback is that of the longer one. */
  private record Window(
      String experiment,
      String user,
      String arm,
      long end,
      long length,
      double sum,
      double before) {}

  private static List<Window> windows(ExperimentRig rig) {
    List<Window> windows = new ArrayList<>();
    for (BoundRecord record : rig.rows) {
      Reading row = record.row.readings[0];
      if (!row.parts().isExposure()) {
        long length = record.row.time - row.parts().exposedAt();
        windows.add(
            new Window(
                record.key,
                row.unit(),
                row.arm(),
                record.row.time,
                length,
                row.parts().value(length == WINDOW ? 0 : 1),
                length == WINDOW ? row.parts().covariate(0) : 0));
      }
    }
    return windows;
  }

  private static double spent(List<Visit> own, long from, long to) {
    Set<String> ids = new HashSet<>();
    return Math.max(
        0,
        own.stream()
            .filter(visit -> visit.id() == null || ids.add(visit.id()))
            .filter(visit -> visit.time() >= from && visit.time() < to)
            .mapToDouble(Visit::spent)
            .sum());
  }

  /**
   * The windows that end by the last record, from the definitions. No purchase of the traffic is
   * nearly as old as the lookback when its user gets an arm, so that is the sum of all before.
   */
  private static List<Window> expected(List<Visit> visits) {
    long last = visits.stream().mapToLong(Visit::time).max().orElseThrow();
    Map<String, List<Visit>> byUser = new TreeMap<>();
    visits.stream()
        .sorted(Comparator.comparingLong(Visit::time))
        .forEach(
            visit -> byUser.computeIfAbsent(visit.user(), any -> new ArrayList<>()).add(visit));
    List<Window> windows = new ArrayList<>();
    for (List<Visit> own : byUser.values()) {
      Map<String, Long> firstArm = new TreeMap<>();
      Set<String> exposed = new HashSet<>();
      for (Visit visit : own.stream().filter(visit -> visit.arm() != null).toList()) {
        firstArm.putIfAbsent(visit.experiment(), visit.time());
        if (visit.shown() && exposed.add(visit.experiment())) {
          double before = Math.min(CAP, spent(own, 0, firstArm.get(visit.experiment())));
          for (long length : List.of(SHORT, WINDOW)) {
            long end = visit.time() + length;
            windows.add(
                new Window(
                    visit.experiment(),
                    visit.user(),
                    visit.arm(),
                    end,
                    length,
                    spent(own, visit.time(), end),
                    length == WINDOW ? before : 0));
          }
        }
      }
    }
    return windows.stream().filter(window -> window.end <= last).toList();
  }

  private static void assertSame(List<?> actual, List<?> expected) {
    assertThat(actual.stream().map(String::valueOf).sorted().toList())
        .isEqualTo(expected.stream().map(String::valueOf).sorted().toList());
  }

  @Test
  void windowsAndScorecardsHoldWhatAPlainComputationGives() throws Exception {
    List<Window> expected = expected(TRAFFIC);
    Experiment undecidable = SHOP.decideEvery(ofMillis(LONGEST - WINDOW)).alpha(1e-9);
    try (ExperimentRig rig = feed(new ExperimentRig(stream(undecidable)), TRAFFIC, 20).end()) {
      assertSame(windows(rig), expected);
      assertThat(rig.deadLetters()).isEmpty();
      assertThat(rig.storedForUnits()).isZero();
      assertThat(rig.count(Count.REPEATED))
          .isEqualTo(
              TRAFFIC.stream()
                  .filter(visit -> visit.id() != null && visit.spent() != 0)
                  .map(Visit::id)
                  .collect(Collectors.groupingBy(id -> id))
                  .values()
                  .stream()
                  .filter(copies -> copies.size() > 1)
                  .count());
      assertThat(rig.verdicts())
          .hasSize(3)
          .allMatch(event -> event.type() == Verdict.Type.UNDECIDED);
      for (Verdict event : rig.verdicts()) {
        for (int metric = 0; metric < 2; metric++) {
          long length = metric == 0 ? WINDOW : SHORT;
          for (Result.Arm arm : event.scorecard().metrics().get(metric).arms()) {
            DoubleSummaryStatistics sums =
                expected.stream()
                    .filter(window -> window.experiment.equals(event.key()))
                    .filter(window -> window.arm.equals(arm.name()) && window.length == length)
                    .mapToDouble(window -> Math.min(CAP, window.sum))
                    .summaryStatistics();
            assertThat(arm.count()).isEqualTo(sums.getCount());
            // The other mean is adjusted for its lookback.
            if (length == SHORT) {
              assertThat(arm.mean().orElseThrow()).isCloseTo(sums.getAverage(), within(1e-9));
            }
          }
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"HEAP, ROCKSDB, 0", "ROCKSDB, HEAP, 3000"})
  void orderWatermarksRestoresAndRescalesChangeNoEvent(Backend first, Backend second, long period)
      throws Exception {
    Experiment reporting = SHOP.progressEvery(100);
    ExperimentStream<Visit> stream =
        stream(period == 0 ? reporting : reporting.decideEvery(ofMillis(period)));
    List<Verdict> calm;
    try (ExperimentRig rig = new ExperimentRig(stream)) {
      calm =
          rig.send(
                  TRAFFIC.stream()
                      .sorted(Comparator.comparingLong(Visit::time))
                      .toArray(Visit[]::new))
              .end()
              .verdicts();
    }
    assertThat(calm)
        .extracting(Verdict::key, event -> event.scorecard().verdict().orElse(""))
        .contains(tuple("search", "ship"), tuple("banner", "no-gain"));

    List<Verdict> events = new ArrayList<>();
    Saved saved = Saved.NONE;
    int[] cuts = {0, TRAFFIC.size() / 10, TRAFFIC.size() / 4, TRAFFIC.size()};
    int[] parallelism = {2, 3, 1};
    for (int i = 0; i < 3; i++) {
      try (var rig = new ExperimentRig(stream, i == 1 ? first : second, parallelism[i], saved)) {
        feed(rig, TRAFFIC.subList(cuts[i], cuts[i + 1]), 50);
        saved = i < 2 ? rig.save() : saved;
        events.addAll((i < 2 ? rig : rig.end()).verdicts());
        assertThat(rig.deadLetters()).isEmpty();
      }
    }
    assertThat(events).containsExactlyInAnyOrderElementsOf(calm);
  }

  /** For a new format, {@code -Dfixture=FOLDER} writes it. Released files never change. */
  @Test
  void theJoinsStateOfFormat3Opens() throws Exception {
    List<Visit> visits = traffic(60);
    List<Visit> before = visits.subList(0, visits.size() * 2 / 3);
    List<Window> windows;
    try (ExperimentRig rig = feed(new ExperimentRig(stream(SHOP)), before, 20)) {
      windows = windows(rig);
      if (System.getProperty("fixture") != null) {
        OperatorSnapshotUtil.writeStateHandle(
            rig.save().join().get(0), System.getProperty("fixture") + "/" + FIXTURE + ".snapshot");
      }
    }
    Saved saved = new Saved(List.of(Savepoints.fixture(FIXTURE)), List.of());
    try (var rig = new ExperimentRig(stream(SHOP), Backend.HEAP, 1, saved)) {
      windows.addAll(windows(feed(rig, visits.subList(before.size(), visits.size()), 20).end()));
    }
    assertSame(windows, expected(visits));
  }

  @Test
  void nothingOfAUnitOutlastsMaxDurationOrItsLookback() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      rig.send(new Visit(0, "id", null, "never exposed", null, false, 5)).watermark(LOOKBACK);
      assertThat(rig.storedForUnits()).isPositive();
      assertThat(rig.watermark(LOOKBACK + 1).storedForUnits()).isZero();

      List<Visit> visits = new ArrayList<>(traffic(100));
      IntStream.range(0, 5000)
          .forEach(
              i -> visits.add(new Visit(8000 + i % 500, "" + i, "search", "bot", "old", true, 1)));
      feed(rig, visits, 1000).watermark(8000 + LONGEST - 1);
      assertThat(rig.storedForUnits()).isPositive();
      assertThat(rig.watermark(8000 + LONGEST).storedForUnits()).isZero();
      assertThat(rig.verdicts()).hasSize(3).allMatch(event -> event.type() == Verdict.Type.VERDICT);
    }
  }

  private static List<Tuple> longWindows(ExperimentRig rig) {
    return windows(rig).stream()
        .filter(window -> window.length == WINDOW)
        .map(window -> tuple(window.experiment, window.user, window.sum, window.before))
        .toList();
  }

  @Test
  void anOutcomeIsLateOnlyForAClosedWindowAndAnExposureOnceTimeHasPassedIt() throws Exception {
    Saved saved;
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      saved = rig.send(exposure(0, "e", "a", "old")).watermark(500).save();
    }
    // The watermark begins anew, but time does not.
    try (var rig = new ExperimentRig(stream(SHOP), Backend.HEAP, 1, saved)) {
      Visit lateExposure = exposure(400, "e", "b", "new");
      Visit afterTheWindow = purchase(900, "a", 7);
      rig.send(purchase(200, "a", 3), exposure(300, "e", "a", "old"), lateExposure)
          .watermark(WINDOW);
      rig.send(afterTheWindow, purchase(WINDOW, "a", 9)).watermark(5000);

      assertThat(longWindows(rig)).containsExactly(tuple("e", "a", 3.0, 0.0));
      assertThat(rig.deadLetters()).containsExactly(lateExposure, afterTheWindow);
      assertThat(List.of(Count.LATE, Count.JOINED, Count.OUTSIDE_WINDOWS).stream().map(rig::count))
          .containsExactly(2L, 1L, 1L);
    }
  }

  @Test
  void aLookbackTakesLateOutcomesButNeverOneThatFollowsAnArm() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      rig.send(purchase(0, "old news", 1), purchase(4500, "lagging", 1));
      rig.send(purchase(4000, "assigned", 1), assigned(4100, "e", "assigned", "new"));
      rig.send(purchase(4100, "assigned", 2), purchase(4200, "late arm", 2)).watermark(4900);
      rig.send(purchase(3900, "lagging", 2), exposure(4100, "e", "late arm", "new"));
      for (String user : List.of("old news", "lagging", "assigned", "late arm")) {
        rig.send(exposure(5000, "e", user, "new"));
      }

      assertThat(longWindows(rig.watermark(9000)))
          .containsExactlyInAnyOrder(
              tuple("e", "old news", 0.0, 0.0),
              tuple("e", "lagging", 0.0, 3.0),
              tuple("e", "assigned", 0.0, 1.0),
              tuple("e", "late arm", 0.0, 0.0));
    }
  }

  @Test
  void anEventThatComesOnceForEachExperimentExposesInAllAndCountsOnce() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      for (String experiment : List.of("e", "f", "f")) {
        rig.send(new Visit(0, "page view", experiment, "a", "new", true, 2));
      }

      assertThat(longWindows(rig.watermark(WINDOW)))
          .containsExactlyInAnyOrder(tuple("e", "a", 2.0, 0.0), tuple("f", "a", 2.0, 0.0));
    }
  }

  /** As with dates for times. */
  @Test
  void unitsThatSeeBothArmsAtOneTimeFallEvenly() throws Exception {
    int users = 1000;
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      for (int user = 0; user < users; user++) {
        rig.send(exposure(0, "e", user, "old"), exposure(0, "e", user, "new"));
      }

      assertThat(
              (double)
                  windows(rig.watermark(SHORT)).stream().filter(w -> w.arm.equals("new")).count())
          .isCloseTo(users / 2.0, within(4 * Math.sqrt(users / 4.0)));
      assertThat(rig.count(Count.ARM_CONFLICTS)).isEqualTo(users);
    }
  }

  @Test
  void aUnitIsInNoMoreExperimentsThanTheLimit() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      for (int i = 0; i < UnitHistory.MOST_EXPERIMENTS + 5; i++) {
        rig.send(exposure(i, "e" + i, "bot", "old"));
      }

      assertThat(longWindows(rig.watermark(5000))).hasSize(UnitHistory.MOST_EXPERIMENTS);
      assertThat(rig.count(Count.OVER_LIMIT)).isEqualTo(5);
    }
  }

  private static List<Tuple> outcomes(ExperimentRig rig) {
    return rig.verdicts().stream()
        .map(
            event ->
                tuple(
                    event.key(),
                    event.run(),
                    event.scorecard().verdict().orElse("open"),
                    event.scorecard().seen()))
        .toList();
  }

  private static ExperimentRig expose(ExperimentRig rig, long time, String key, int from, int to)
      throws Exception {
    for (int user = from; user < to; user++) {
      rig.send(exposure(time, key, user, user % 2 == 0 ? "old" : "new"));
    }
    return rig;
  }

  @Test
  void aClockFromLongAgoDoesNotEndTheExperimentBeforeItBegins() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      expose(expose(rig, 0, "wrong clock", 0, 1), 3 * LONGEST, "wrong clock", 1, 21);
      expose(expose(rig, 0, "launched", 100, 200), 3 * LONGEST, "launched", 200, 220);
      for (int user = 0; user < 7; user++) {
        expose(rig, user * LONGEST / 2, "trickle", user, user + 1);
      }

      assertThat(outcomes(rig.end()))
          .containsExactlyInAnyOrder(
              tuple("wrong clock", 1L, "inconclusive", 1L),
              tuple("wrong clock", 2L, "open", 20L),
              tuple("launched", 1L, "inconclusive", 100L),
              tuple("trickle", 1L, "inconclusive", 2L));
      assertThat(rig.count(Count.SETTINGS_CHANGED)).isZero();
      assertThat(rig.count(Count.AFTER_DECISION)).isEqualTo(20 + 5);
    }
  }

  @Test
  void anOverrideResetsOnlyItsKeyAndOtherSettingsResetAllButCountNoUnitTwice() throws Exception {
    Saved saved;
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP))) {
      expose(expose(rig, 0, "e", 0, 10), 0, "f", 0, 10).send(assigned(0, "e", 10, "old"));
      saved = rig.watermark(500).save();
    }
    for (boolean all : List.of(false, true)) {
      Experiment changed = all ? SHOP.alpha(0.01) : SHOP.override("f", "new", EVEN);
      try (var rig = new ExperimentRig(stream(changed), Backend.HEAP, 1, saved)) {
        rig.send(purchase(550, 10, 5), purchase(5000, "last", 1));
        expose(expose(rig, 600, "e", 6, 14), 600, "f", 6, 14).end();

        assertThat(outcomes(rig))
            .containsExactlyInAnyOrder(
                all ? tuple("e", 2L, "open", 4L) : tuple("e", 1L, "open", 14L),
                tuple("f", 2L, "open", 4L));
        assertThat(rig.verdicts())
            .allMatch(event -> event.scorecard().n() == event.scorecard().seen());
        assertThat(longWindows(rig))
            .contains(tuple("e", "10", 0.0, 0.0), tuple("f", "10", 0.0, 5.0));
      }
    }
  }

  @Test
  void anExperimentExpiresOnlyOnceItHasEnded() throws Exception {
    try (ExperimentRig rig = new ExperimentRig(stream(SHOP).expireAfter(ofMillis(WINDOW)))) {
      expose(expose(rig, 0, "e", 0, 10), 10 * WINDOW, "e", 10, 20).watermark(LONGEST);
      assertThat(outcomes(rig)).containsExactly(tuple("e", 1L, "inconclusive", 20L));
      assertThat(rig.count(Count.EXPIRED)).isZero();
      assertThat(rig.watermark(LONGEST + WINDOW).count(Count.EXPIRED)).isEqualTo(1);
    }
  }

  private static final class Join extends JoinFunction {
    private static final long serialVersionUID = 1;

    Join(ExperimentMonitor... monitors) {
      super(List.of(monitors), 0);
    }

    @Override
    protected void taken(BoundRecord record, String refusal, Context context) {
      assertThat(refusal).isNull();
    }
  }

  private static KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, BoundRecord> harness(
      ExperimentMonitor... monitors) throws Exception {
    var harness =
        new KeyedOneInputStreamOperatorTestHarness<String, BoundRecord, BoundRecord>(
            new KeyedProcessOperator<>(new Join(monitors)), record -> record.key, Types.STRING);
    harness.setup(BoundRecord.TYPE.createSerializer(new SerializerConfigImpl()));
    return harness;
  }

  private static ExperimentMonitor monitor(String name) {
    return new ExperimentMonitor(name, name, ExperimentMonitor.planOf(SHOP), "", true, 0);
  }

  @Test
  void aRemovedMonitorsUnitsLeaveTheStateAndTheOthersGoOn() throws Exception {
    ExperimentMonitor kept = monitor("kept");
    OperatorSubtaskState saved;
    try (var harness = harness(monitor("removed"), kept)) {
      harness.open();
      for (ExperimentMonitor monitor : List.of(monitor("removed"), kept)) {
        for (long time : List.of(0L, WINDOW)) {
          Reading seen =
              Reading.of(
                  monitor.tag(),
                  new Observation().arm("old"),
                  "a",
                  new UnitParts(2).exposure(true));
          Row row = new Row(time, 0, 0, null, new Reading[] {seen});
          harness.processElement(monitor.byUnit(new BoundRecord("e", row, null, null), seen), time);
        }
      }
      harness.processWatermark(1);
      saved = Savepoints.take(harness);
    }
    try (var harness = harness(kept)) {
      harness.initializeState(saved);
      harness.open();
      harness.processWatermark(LONGEST);
      assertThat(harness.extractOutputValues())
          .extracting(row -> row.row.readings[0].tag(), row -> row.row.time)
          .containsExactly(tuple(kept.tag(), SHORT), tuple(kept.tag(), WINDOW));
      assertThat(harness.numKeyedStateEntries() + harness.numEventTimeTimers()).isZero();
    }
  }
}
