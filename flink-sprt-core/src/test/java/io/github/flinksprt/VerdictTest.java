package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.VerdictRule;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** A whole experiment gives the verdicts of its table, at their levels. */
class VerdictTest {
  private static final long DAY = 86_400_000;
  private static final Duration WEEK = Duration.ofDays(7);
  private static final Experiment EVEN = Experiment.of("A", Map.of("A", 1, "B", 1));
  private static final Metric BUYS = Metric.of("buys").cap(1).mde(0.3);
  private static final Metric ERRORS = Metric.of("errors").cap(1).lowerIsBetter();

  private static final class Run {
    final RandomGenerator random;
    final VerdictRule rule;
    final double[] cells;
    final int metrics;
    final List<Scorecard> verdicts = new ArrayList<>();
    long decidedAt;

    Run(Experiment experiment, long seed) {
      ExperimentPlan plan = experiment.plan();
      random = new SplittableRandom(seed);
      rule = EvaluatorInternals.get().rule(plan, plan.arms());
      cells = rule.start(0);
      metrics = plan.metrics().size();
    }

    UnitParts parts(double... values) {
      UnitParts parts = new UnitParts(metrics);
      IntStream.range(0, values.length).forEach(i -> parts.value(i, values[i]));
      return parts;
    }

    void pass(long time) {
      while (!rule.isFinished(cells) && rule.nextDue(cells) <= time) {
        decidedAt = rule.nextDue(cells);
        verdicts.addAll(rule.advance(cells, 0));
      }
    }

    void take(String arm, UnitParts parts, long time) {
      pass(time);
      if (!rule.isFinished(cells)) {
        decidedAt = time;
        verdicts.addAll(
            rule.take(cells, new Observation().arm(arm), parts, time, random.nextLong()));
      }
    }

    /**
     * Records of an even split, evenly over that time, whose values are coins with each arm's
     * chances.
     */
    Run coins(int units, long from, long to, double[] ofA, double[] ofB) {
      for (int i = 0; i < units && !rule.isFinished(cells); i++) {
        boolean treated = random.nextBoolean();
        UnitParts parts = parts().exposure(true);
        for (int metric = 0; metric < metrics; metric++) {
          parts.value(metric, Streams.coin(random, (treated ? ofB : ofA)[metric]));
        }
        take(treated ? "B" : "A", parts, from + (to - from) * i / units);
      }
      return this;
    }

    Run coins(int units, double[] ofA, double[] ofB) {
      return coins(units, 0, 0, ofA, ofB);
    }

    String verdict() {
      return verdicts.isEmpty() ? "open" : verdicts.get(0).verdict().orElseThrow();
    }

    Scorecard card() {
      return verdicts.isEmpty() ? rule.open(cells).get(0) : verdicts.get(0);
    }

    String story() {
      return verdict() + " " + card().metrics().stream().map(Scorecard.Line::status).toList();
    }
  }

  private static double[] rates(double... rates) {
    return rates;
  }

  private static double share(String verdict, Experiment experiment, int runs, Consumer<Run> data) {
    return (double)
            IntStream.range(0, runs)
                .mapToObj(seed -> new Run(experiment, seed))
                .filter(
                    run -> {
                      data.accept(run);
                      return run.verdict().equals(verdict);
                    })
                .count()
        / runs;
  }

  @Test
  void eachRowOfTheTableIsReached() {
    Experiment experiment = EVEN.goal(BUYS).guardrail(ERRORS.margin(0.5)).beta(0.01);
    double[] control = rates(0.3, 0.2);
    assertThat(new Run(experiment, 1).coins(20_000, control, rates(0.45, 0.2)).story())
        .isEqualTo("ship [better, safe]");
    assertThat(new Run(experiment, 1).coins(20_000, control, rates(0.45, 0.6)).story())
        .matches("roll-back .(open|better), worse.");
    assertThat(new Run(experiment, 1).coins(20_000, control, rates(0.1, 0.2)).story())
        .startsWith("roll-back [worse");
    assertThat(new Run(experiment, 1).coins(20_000, control, control).story())
        .startsWith("no-gain [no-gain");
    // A goal that is better neither ships nor is given up while its guardrail is open.
    Run waiting =
        new Run(EVEN.goal(BUYS.mde(0.9)).guardrail(ERRORS.margin(0.5)), 1)
            .coins(3000, rates(0.2, 0), rates(0.45, 0));
    assertThat(waiting.story()).isEqualTo("open [better, open]");
    waiting.pass(90 * DAY);
    assertThat(waiting.story()).isEqualTo("inconclusive [better, open]");
  }

  @Test
  void severalGoalsShareAlpha() {
    Experiment experiment =
        IntStream.range(0, 5)
            .mapToObj(i -> Metric.of("m" + i).cap(1).mde(0.3))
            .reduce(EVEN.beta(1e-9), Experiment::goal, (a, b) -> a);
    double[] all = rates(0.4, 0.4, 0.4, 0.4, 0.4);
    for (String verdict : List.of("ship", "roll-back")) {
      assertThat(share(verdict, experiment, 300, run -> run.coins(1000, all, all)))
          .isLessThan(Streams.atMost(0.05, 300));
    }
  }

  @Test
  void aGuardrailAtItsMarginNeitherShipsNorIsRolledBack() {
    Map<Metric, double[]> margins =
        Map.of(
            ERRORS.margin(0.5),
            rates(0.2, 0.3),
            ERRORS.absoluteMargin(0.02),
            rates(0, 0.02),
            Metric.of("stays").cap(1).margin(0.1),
            rates(0.9, 0.81),
            Metric.of("stays").cap(1).absoluteMargin(0.1),
            rates(0.6, 0.5));
    margins.forEach(
        (guardrail, at) -> {
          for (String verdict : List.of("ship", "roll-back")) {
            assertThat(
                    share(
                        verdict,
                        EVEN.guardrail(guardrail),
                        200,
                        run -> run.coins(1200, rates(at[0]), rates(at[1]))))
                .isLessThan(Streams.atMost(0.05, 200));
          }
        });
  }

  /** No valid test can pass it before (1 - margin)^n falls to alpha in the treatment: 299 units. */
  @Test
  void aCanaryWithoutErrorsShipsOnlyUnderAnAbsoluteMargin() {
    Scorecard card =
        new Run(EVEN.guardrail(ERRORS.absoluteMargin(0.01)), 2)
            .coins(5000, rates(0), rates(0))
            .card();
    assertThat(card.verdict()).hasValue("ship");
    assertThat(card.metrics().get(0).arms().get(1).count()).isBetween(250L, 450L);
    assertThat(
            new Run(EVEN.guardrail(ERRORS.margin(0.5)), 2)
                .coins(5000, rates(0), rates(0))
                .verdict())
        .isEqualTo("open");
  }

  @Test
  void aGuardrailThatWasSafeMustBeSafeStill() {
    Run run =
        new Run(EVEN.goal(BUYS).beta(1e-30).guardrail(ERRORS.margin(0.5)), 3)
            .coins(1500, rates(0, 0.2), rates(0, 0.2));
    assertThat(run.story()).isEqualTo("open [open, safe]");
    run.coins(2000, rates(0, 0.2), rates(0, 0.45)).coins(500, rates(0.1, 0.2), rates(0.9, 0.45));
    assertThat(run.story()).isEqualTo("open [better, open]");
  }

  private static void weeks(Run run, int weeks) {
    for (int day = 0; day < 7 * weeks + 1; day++) {
      run.coins(200, day * DAY, (day + 1) * DAY, rates(0.3), rates(day % 7 < 5 ? 0.42 : 0));
    }
  }

  @Test
  void aGainThatWeekendsUndoShipsOnlyWithoutWholeWeeks() {
    assertThat(share("ship", EVEN.goal(BUYS), 50, run -> weeks(run, 1))).isGreaterThan(0.7);
    assertThat(share("ship", EVEN.goal(BUYS).decideEvery(WEEK), 200, run -> weeks(run, 2)))
        .isLessThan(Streams.atMost(0.05, 200));
  }

  /** The control has 4,000 visitors a day at 30%. The treatment has 27% at weekends. */
  private static Run dailyTotals(long seed, int missingDay, long jitter, double weekdays) {
    Run run = new Run(EVEN.goal(Metric.of("buys").trials().mde(0.2)).decideEvery(WEEK), seed);
    for (int day = 0; day < 22; day++) {
      long time = day * DAY + (day == 0 ? jitter : run.random.nextLong(jitter));
      for (int arm = 0; arm < 2 && day != missingDay; arm++) {
        double rate = arm == 0 ? 0.3 : day % 7 < 5 ? weekdays : 0.27;
        run.take(
            arm == 0 ? "A" : "B",
            run.parts(Math.rint(4000 * rate)).per(0, 4000).exposure(true),
            time + 1000L * arm);
      }
    }
    return run;
  }

  @Test
  void aWeekOfTotalsHasSevenRowsHoweverTheyAreStampedOrElseDoesNotCount() {
    for (long seed = 0; seed < 20; seed++) {
      for (long jitter : new long[] {1500, 3_600_000}) {
        assertThat(dailyTotals(seed, -1, jitter, 0.312).verdict()).isIn("no-gain", "roll-back");
      }
    }
    Run whole = dailyTotals(0, -1, 3_600_000, 0.45);
    Run lacking = dailyTotals(0, 5, 3_600_000, 0.45);
    assertThat(List.of(whole.verdict(), lacking.verdict())).containsOnly("ship");
    assertThat(List.of(whole.card().n(), lacking.card().n()))
        .containsExactly(7 * 8000L, 13 * 8000L);
  }

  @Test
  void aFirstWeekThatBeginsWithStaffAndAnEmptyWeekendShipsNothing() {
    Consumer<Run> data =
        run -> {
          run.coins(120, 4 * DAY, 4 * DAY + 1000, rates(0.3), rates(0.3));
          for (int day = 7; day < 19; day++) {
            run.coins(
                400, day * DAY, (day + 1) * DAY, rates(0.3), rates(day % 7 < 5 ? 0.39 : 0.075));
          }
        };
    assertThat(share("ship", EVEN.goal(BUYS).decideEvery(WEEK), 100, data))
        .isLessThan(Streams.atMost(0.05, 100));
  }

  @Test
  void anOfficeThatHasNoWeekendsShipsFromItsSecondWeek() {
    Run run = new Run(EVEN.goal(BUYS).decideEvery(WEEK), 7);
    for (int day = 0; day < 22; day++) {
      run.coins(day % 7 < 5 ? 1000 : 0, day * DAY, (day + 1) * DAY, rates(0.3), rates(0.45));
    }
    assertThat(run.verdict()).isEqualTo("ship");
    assertThat(run.decidedAt / DAY).isEqualTo(14);
  }

  @Test
  void aWeekInWhichTheShareIsCutDoesNotCount() {
    Consumer<Run> data =
        run -> {
          for (int i = 0; i < 8 * 500 && run.verdicts.isEmpty(); i++) {
            boolean weekend = i / 500 % 7 >= 5;
            double share = weekend ? 0.01 : 0.5;
            boolean treated = run.random.nextDouble() < share;
            run.pass(i * DAY / 500);
            UnitParts parts =
                run.parts(Streams.coin(run.random, !treated ? 0.3 : weekend ? 0 : 0.42))
                    .exposure(true);
            run.verdicts.addAll(
                run.rule.take(
                    run.cells,
                    new Observation().arm(treated ? "B" : "A").split(1 - share, share),
                    parts,
                    i * DAY / 500,
                    0));
          }
        };
    assertThat(
            share(
                "ship",
                Experiment.ofArms("A", List.of("A", "B"))
                    .movingSplit()
                    .goal(BUYS)
                    .decideEvery(WEEK),
                20,
                data))
        .isZero();
  }

  @Test
  void aCanaryWhoseTimeoutsHaveNoLatencyDoesNotShip() {
    Experiment canary =
        Experiment.of("A", Map.of("A", 9, "B", 1))
            .guardrail(Metric.of("ms").quantile(0.95).lowerIsBetter().margin(0.2));
    for (double lostByControl : new double[] {0, 0.05}) {
      Consumer<Run> data =
          run -> {
            for (int i = 0; i < 15_000 && run.verdicts.isEmpty(); i++) {
              boolean treated = run.random.nextInt(10) == 0;
              boolean lost = run.random.nextDouble() < (treated ? 0.05 : lostByControl);
              run.take(
                  treated ? "B" : "A",
                  run.parts(lost ? Double.NaN : run.random.nextDouble(50, 100)).exposure(true),
                  0);
            }
          };
      assertThat(share("ship", canary, 20, data)).isEqualTo(lostByControl > 0 ? 1 : 0);
    }
  }

  /** The true 95th percentiles are 5 and 6, though the shares up to 5 hardly differ. */
  @Test
  void aTiedQuantileBeyondItsMarginDoesNotShip() {
    Consumer<Run> data =
        run -> {
          for (int i = 0; i < 6000 && run.verdicts.isEmpty(); i++) {
            boolean treated = run.random.nextBoolean();
            double u = run.random.nextDouble();
            run.take(
                treated ? "B" : "A",
                run.parts(u < 0.8 ? 4 : u < (treated ? 0.948 : 0.952) ? 5 : 6).exposure(true),
                0);
          }
        };
    assertThat(
            share(
                "ship",
                EVEN.guardrail(Metric.of("ms").quantile(0.95).lowerIsBetter().margin(0.1)),
                100,
                data))
        .isLessThan(Streams.atMost(0.05, 100));
  }

  @Test
  void aRateNearItsTopIsNotGivenUpForAGainThatThereCannotBe() {
    assertThat(
            share(
                "ship",
                EVEN.goal(Metric.of("succeeds").cap(1)),
                20,
                run -> run.coins(20_000, rates(0.95), rates(0.975))))
        .isGreaterThan(0.7);
  }

  @Test
  void aGrossHarmDoesNotWaitForThePeriod() {
    Run run =
        new Run(EVEN.guardrail(ERRORS.margin(0.1)).decideEvery(WEEK), 4)
            .coins(7000, 0, 7 * DAY, rates(0.01), rates(0.3));
    assertThat(run.verdict()).isEqualTo("roll-back");
    assertThat(run.decidedAt).isLessThan(DAY);
  }

  /**
   * A unit comes each hour, and the 100th begins the days. The errors' windows close two days
   * before the goal's.
   */
  @Test
  void aLookTakesTheSameUnitsOfEveryMetric() {
    long hour = DAY / 24;
    Run run =
        new Run(
            EVEN.window(Duration.ofHours(49))
                .decideEvery(Duration.ofDays(1))
                .goal(BUYS)
                .guardrail(ERRORS.absoluteMargin(0.5).window(Duration.ofHours(1))),
            5);
    for (int now = 0; now < 400; now++) {
      if (now >= 49) {
        run.take(
            (now - 49) % 2 == 0 ? "A" : "B",
            run.parts((now - 49) % 2).exposedAt((now - 49) * hour),
            now * hour);
      }
      if (now >= 1) {
        run.take(
            (now - 1) % 2 == 0 ? "A" : "B",
            run.parts(Double.NaN, 0).exposedAt((now - 1) * hour),
            now * hour);
      }
      run.take(now % 2 == 0 ? "A" : "B", run.parts().exposure(true), now * hour);
      if (now == 120) {
        assertThat(run.card().nextLook()).hasValue(Instant.ofEpochMilli((99 + 24 + 49) * hour));
        assertThat(run.story()).isEqualTo("open [open, open]");
      }
    }
    assertThat(run.story()).isEqualTo("ship [better, safe]");
    long units = run.decidedAt / hour - 49;
    assertThat((units - 99) % 24).isZero();
    assertThat(run.card().metrics())
        .allMatch(line -> line.arms().get(0).count() + line.arms().get(1).count() == units);
  }

  @Test
  void nothingShipsOnADoubtfulSplitAndValuesThatOneArmLacksBreakIt() {
    Run run = new Run(EVEN.guardrail(ERRORS.absoluteMargin(0.05)), 6);
    for (int i = 0; i < 5000 && run.verdicts.isEmpty(); i++) {
      run.take(
          i % 2 == 0 ? "A" : "B",
          run.parts(i % 6 == 1 ? Double.NaN : i < 400 && i % 8 < 2 ? 1 : 0).exposure(true),
          0);
    }
    assertThat(run.story()).isEqualTo("broken [open]");
    assertThat(run.card().metrics().get(0).upper()).isEmpty();
    Run few = new Run(EVEN.guardrail(ERRORS.absoluteMargin(0.2)), 6);
    for (int i = 0; few.story().equals("open [open]"); i++) {
      few.take(i % 5 == 0 ? "A" : "B", few.parts(0).exposure(true), 0);
    }
    assertThat(few.story()).isEqualTo("open [safe]");
    assertThat(few.card().doubtfulSplit()).isTrue();
  }

  @Property(seed = "1", tries = 150)
  void noScorecardContradictsItself(
      @ForAll long seed, @ForAll boolean periodic, @ForAll boolean lower) {
    RandomGenerator random = new SplittableRandom(seed);
    List<Metric> kinds =
        List.of(
            Metric.of("m").cap(4),
            Metric.of("m").cap(4).covariate(),
            Metric.of("m").cap(4).per(),
            Metric.of("m").quantile(0.8));
    int kind = random.nextInt(kinds.size());
    Metric metric = lower ? kinds.get(kind).lowerIsBetter() : kinds.get(kind);
    boolean goal = random.nextBoolean();
    boolean absolute = !goal && kind < 2 && random.nextBoolean();
    Experiment experiment =
        goal
            ? EVEN.goal(metric.mde(0.2))
            : EVEN.guardrail(absolute ? metric.absoluteMargin(0.2) : metric.margin(0.2));
    Run run = new Run(periodic ? experiment.decideEvery(Duration.ofMillis(400)) : experiment, seed);
    double factor = Math.exp(0.25 * random.nextGaussian());
    for (int i = 0; i < 2500 && run.verdicts.isEmpty(); i++) {
      double size = random.nextDouble(0.5, 1.5);
      boolean treated = random.nextBoolean();
      run.take(
          treated ? "B" : "A",
          run.parts(size * random.nextExponential() * (treated ? factor : 1))
              .per(0, size)
              .covariate(0, size)
              .exposure(true),
          i);
      if (i % 97 == 0 || !run.verdicts.isEmpty()) {
        run.verdicts.addAll(run.verdicts.isEmpty() ? run.rule.review(run.cells) : List.of());
        assertConsistent(run.card(), lower ? -1 : 1, goal);
      }
    }
  }

  private static void assertConsistent(Scorecard card, int gain, boolean goal) {
    Scorecard.Line line = card.metrics().get(0);
    double low = line.lower().orElse(Double.NEGATIVE_INFINITY);
    double high = line.upper().orElse(Double.POSITIVE_INFINITY);
    double worst = gain > 0 ? low : -high;
    double best = gain > 0 ? high : -low;
    double target = goal ? 0 : -0.2;
    String status = best < target ? "worse" : worst > target ? (goal ? "better" : "safe") : "open";
    assertThat(line.status().equals("no-gain") && best < 0.2 ? "open" : line.status())
        .as("%s", card)
        .isEqualTo(line.status().equals("no-gain") ? "open" : status);
    line.estimate()
        .ifPresent(
            estimate -> {
              double control = line.arms().get(0).mean().orElseThrow();
              assertThat(estimate)
                  .as("%s", card)
                  .isBetween(low, high)
                  .isCloseTo(
                      (line.arms().get(1).mean().orElseThrow() - control)
                          / (line.absolute() ? 1 : control),
                      within(1e-9));
            });
    String verdict =
        Map.of("worse", "roll-back", "better", "ship", "safe", "ship", "no-gain", "no-gain")
            .get(line.status());
    if (!card.doubtfulSplit() && !card.verdict().equals(Optional.of("broken"))) {
      assertThat(card.verdict().orElse(null)).as("%s", card).isEqualTo(verdict);
    }
  }

  @Test
  void settingsThatCannotWorkAreNamed() {
    Map<String, Supplier<Experiment>> faults =
        Map.of(
            "needs a cap", () -> EVEN.goal(Metric.of("m")),
            "needs a margin", () -> EVEN.guardrail(ERRORS),
            "a goal takes mde", () -> EVEN.goal(ERRORS.margin(0.1)),
            "only for a mean", () -> EVEN.guardrail(ERRORS.per().absoluteMargin(0.1)),
            "goals or guardrails", () -> EVEN,
            "a name of their own", () -> EVEN.goal(BUYS).goal(BUYS),
            "lookback needs a unit", () -> EVEN.goal(BUYS.lookback(WEEK)),
            "every metric has trials", () -> EVEN.goal(BUYS).goal(Metric.of("t").trials()),
            "before it can decide",
                () ->
                    EVEN.goal(BUYS)
                        .window(WEEK)
                        .decideEvery(WEEK)
                        .maxDuration(Duration.ofDays(13)));
    faults.forEach(
        (words, experiment) ->
            assertThatIllegalArgumentException()
                .isThrownBy(() -> experiment.get().describe())
                .withMessageContaining(words));
  }
}
