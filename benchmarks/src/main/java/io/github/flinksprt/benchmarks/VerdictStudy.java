package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.Metric;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Result;
import io.github.flinksprt.internal.UnitParts;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Measures how often a whole experiment gives a wrong verdict, and how many units a right one
 * takes.
 */
final class VerdictStudy {
  private static final long DAY = 86_400_000;
  private static final Duration WEEK = Duration.ofDays(7);
  private static final Map<String, Double> LEVELS =
      Map.of("broken", 0.001, "roll-back", 0.05, "ship", 0.05, "no-gain", 0.2);
  private static final List<String> VERDICTS = List.of("broken", "roll-back", "ship", "no-gain");

  private static final Experiment EVEN = Experiment.of("A", Map.of("A", 1, "B", 1));
  private static final Experiment CANARY = Experiment.of("A", Map.of("A", 9, "B", 1));
  private static final Metric BUYS = Metric.of("buys").cap(1).mde(0.2);
  private static final Metric ERRORS = Metric.of("errors").cap(1).lowerIsBetter();

  /** Gives a record's values. */
  private interface Draw {
    UnitParts of(VerdictTrial trial, boolean treated, long day);
  }

  private final Findings findings = new Findings();
  private final int runs;

  private VerdictStudy(double effort) {
    runs = (int) (1000 * effort);
  }

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  static Findings measure(double effort) {
    VerdictStudy study = new VerdictStudy(effort);
    study.findings.table(
        "Shares of runs with each verdict; a wrong one is in bold",
        "truth",
        "broken",
        "roll-back",
        "ship",
        "no-gain");
    study.severalOfEach();
    study.atTheMargin();
    study.weekdays();
    study.severalExperiments();
    study.sizes();
    return study.findings;
  }

  /**
   * {@code wrong} are the verdicts whose level the table promises under this truth, beside {@code
   * broken}.
   */
  private void row(
      String truth, Experiment experiment, Consumer<VerdictTrial> data, String... wrong) {
    List<List<String>> given =
        IntStream.range(0, runs)
            .parallel()
            .mapToObj(seed -> VERDICTS.stream().filter(play(experiment, seed, data)::gave).toList())
            .toList();
    Object[] cells = new Object[1 + VERDICTS.size()];
    cells[0] = truth;
    for (String verdict : VERDICTS) {
      Estimate share = Estimate.of(runs, seed -> given.get(seed).contains(verdict) ? 1 : 0);
      double level = LEVELS.getOrDefault(verdict, 0.0);
      boolean isWrong = verdict.equals("broken") || List.of(wrong).contains(verdict);
      cells[1 + VERDICTS.indexOf(verdict)] =
          String.format(Locale.ROOT, isWrong ? "**%.3f**" : "%.3f", share.mean());
      findings.expect(
          !isWrong || share.mean() <= level + 4 * Math.sqrt(level * (1 - level) / runs),
          truth + ": " + verdict + " in " + share);
    }
    findings.row(cells);
  }

  private static VerdictTrial play(Experiment experiment, int seed, Consumer<VerdictTrial> data) {
    VerdictTrial trial = new VerdictTrial(experiment, seed);
    data.accept(trial);
    return trial;
  }

  /** So many records a day, of which that share is treated. */
  private static Consumer<VerdictTrial> records(int days, int perDay, double share, Draw draw) {
    return trial -> {
      Observation unit = new Observation();
      for (long i = 0; i < (long) days * perDay && trial.isOpen(); i++) {
        boolean treated = trial.coin(share) == 1;
        trial.record(
            unit.arm(treated ? "B" : "A"), draw.of(trial, treated, i / perDay), i * DAY / perDay);
      }
    };
  }

  private void severalOfEach() {
    Experiment experiment =
        Experiment.of("A", Map.of("A", 1, "B", 1, "C", 1))
            .goal(BUYS)
            .goal(Metric.of("revenue").cap(100).mde(0.2))
            .goal(Metric.of("visits").cap(10).mde(0.1))
            .guardrail(ERRORS.margin(0.5))
            .guardrail(Metric.of("stays").cap(1).margin(0.1));
    for (double lift : new double[] {0, 0.2}) {
      Consumer<VerdictTrial> data =
          trial -> {
            Observation unit = new Observation();
            for (int i = 0; i < 12_000 && trial.isOpen(); i++) {
              int arm = trial.random.nextInt(3);
              // Keen users do more of everything, so the metrics are correlated.
              double keen = trial.random.nextDouble(2);
              int buys = trial.coin(0.3 * keen * (arm == 1 ? 1 + lift : 1));
              double price = trial.random.nextDouble(10, 100) / (arm == 1 ? 1 + lift : 1);
              trial.record(
                  unit.arm("ABC".substring(arm, arm + 1)),
                  trial.parts(
                      buys,
                      buys * price,
                      Math.floor(keen * trial.random.nextDouble(5)),
                      trial.coin(0.1 * keen),
                      trial.coin(0.6 + 0.15 * keen)),
                  i);
            }
            // Only B gains.
            trial.verdicts.removeIf(
                card ->
                    lift > 0
                        && card.arm().equals("C")
                        && card.verdict().orElseThrow().equals("no-gain"));
          };
      row(
          lift == 0
              ? "no effect; three goals, two guardrails and two treatments, correlated"
              : "the same, where one goal of one treatment gains its mde",
          experiment,
          data,
          "roll-back",
          lift == 0 ? "ship" : "no-gain");
    }
  }

  private void atTheMargin() {
    row(
        "a goal gains; a guardrail at its relative margin",
        EVEN.goal(BUYS).guardrail(ERRORS.margin(0.3)),
        records(
            1,
            8000,
            0.5,
            (trial, treated, day) ->
                trial.parts(trial.coin(treated ? 0.45 : 0.3), trial.coin(treated ? 0.13 : 0.1))),
        "roll-back",
        "ship",
        "no-gain");
    row(
        "a canary at its absolute margin, from no errors",
        CANARY.guardrail(ERRORS.absoluteMargin(0.005)),
        records(
            1, 20_000, 0.1, (trial, treated, day) -> trial.parts(trial.coin(treated ? 0.005 : 0))),
        "roll-back",
        "ship");
    row(
        "a canary at its absolute margin, from 2%",
        CANARY.guardrail(ERRORS.absoluteMargin(0.02)),
        records(
            1,
            15_000,
            0.1,
            (trial, treated, day) -> trial.parts(trial.coin(treated ? 0.04 : 0.02))),
        "roll-back",
        "ship");
    row(
        "a canary's 95th percentile at its margin",
        CANARY.guardrail(Metric.of("ms").quantile(0.95).lowerIsBetter().margin(0.2)),
        records(
            1,
            10_000,
            0.1,
            (trial, treated, day) ->
                trial.parts((treated ? 1.2 : 1) * Math.exp(0.5 * trial.random.nextGaussian()))),
        "roll-back",
        "ship");
    row(
        "a canary's ratio at its margin, by bursts",
        CANARY.guardrail(Metric.of("errors").per().cap(20).lowerIsBetter().margin(0.5)),
        records(
            1,
            10_000,
            0.1,
            (trial, treated, day) ->
                trial
                    .parts(treated && trial.coin(0.25 / 19.5) == 1 ? 20 : trial.coin(0.5))
                    .per(0, 20)),
        "roll-back",
        "ship");
    Experiment ramped =
        Experiment.ofArms("A", List.of("A", "B"))
            .movingSplit()
            .goal(BUYS)
            .guardrail(ERRORS.margin(0.3));
    for (boolean harmed : new boolean[] {false, true}) {
      Consumer<VerdictTrial> ramp =
          trial -> {
            Observation unit = new Observation();
            for (int i = 0; i < 10_000 && trial.isOpen(); i++) {
              double share = Math.min(0.5, 0.02 + i / 10_000.0);
              double base = 0.4 - i / 40_000.0;
              boolean treated = trial.coin(share) == 1;
              trial.record(
                  unit.arm(treated ? "B" : "A").split(1 - share, share),
                  trial.parts(
                      trial.coin(base * (treated && harmed ? 1.5 : 1)),
                      trial.coin(base / 2 * (treated && harmed ? 1.3 : 1))),
                  DAY * 28 * i / 10_000);
            }
          };
      row(
          "a ramp from 2% as the rates fall; "
              + (harmed ? "a guardrail at its margin, by weeks" : "no effect"),
          harmed ? ramped.decideEvery(WEEK) : ramped,
          ramp,
          "roll-back",
          "ship");
    }
  }

  /** Over a week it averages 1. */
  private static double weekdayFactor(boolean treated, long day) {
    return !treated ? 1 : day % 7 < 5 ? 1.3 : 0.25;
  }

  private void weekdays() {

    Consumer<VerdictTrial> newUsers =
        records(
            29,
            400,
            0.5,
            (trial, treated, day) -> trial.parts(trial.coin(0.3 * weekdayFactor(treated, day))));
    row("a gain on weekdays that weekends undo, without `decide-every`", EVEN.goal(BUYS), newUsers);
    row("the same by weeks", EVEN.goal(BUYS).decideEvery(WEEK), newUsers, "ship");
    Consumer<VerdictTrial> daily =
        trial -> {
          for (long day = 0; day < 29; day++) {
            long time = day * DAY + trial.random.nextLong(DAY / 24);
            for (int arm = 0; arm < 2 && day != 5; arm++) {
              double rate = 0.3 * weekdayFactor(arm == 1, day);
              trial.record(
                  new Observation().arm(arm == 1 ? "B" : "A"),
                  trial
                      .parts(IntStream.range(0, 200).map(unit -> trial.coin(rate)).sum())
                      .per(0, 200),
                  time + arm);
            }
          }
        };
    row(
        "the same from daily totals, whose first Saturday is missing",
        EVEN.goal(Metric.of("buys").trials().mde(0.2)).decideEvery(WEEK),
        daily,
        "ship");
    Consumer<VerdictTrial> returning =
        trial -> {
          for (int user = 0; user < 1500; user++) {
            trial.nextUnit();
            boolean treated = trial.coin(0.5) == 1;
            long hour = trial.random.nextLong(DAY);
            // Most users first come in the first days.
            int first = (int) (trial.random.nextExponential() * 3);
            trial.expose(VerdictTrial.KEY, treated ? "B" : "A", first * DAY + hour);
            for (int day = first; day < first + 7; day++) {
              if (trial.coin(0.3 * weekdayFactor(treated, day)) == 1) {
                trial.outcome(day * DAY + hour, 1);
              }
            }
          }
          trial.judgeUnits(29 * DAY);
        };

    row(
        "the same by weeks, with users who return, and a window of a week",
        EVEN.goal(Metric.of("orders").cap(7)).decideEvery(WEEK).window(WEEK),
        returning,
        "ship");
  }

  private void severalExperiments() {
    Consumer<VerdictTrial> data =
        trial -> {
          for (int user = 0; user < 3000; user++) {
            trial.nextUnit();
            long time = user * 60_000L;
            boolean helped = trial.coin(0.5) == 1;
            trial.expose("before", helped ? "B" : "A", time);
            trial.expose(VerdictTrial.KEY, trial.coin(0.5) == 1 ? "B" : "A", time + 1000);
            boolean hurt = trial.coin(0.5) == 1;
            trial.expose("after", hurt ? "B" : "A", time + 2000);
            trial.outcome(
                time + 3000, trial.coin(0.3 * (helped ? 2 : 1)), trial.coin(hurt ? 0.3 : 0.1));
          }
          trial.judgeUnits(Long.MAX_VALUE / 2);
        };
    row(
        "no effect, beside two experiments that move both metrics",
        EVEN.window(Duration.ofHours(1))
            .goal(BUYS)
            .guardrail(ERRORS.margin(0.5).window(Duration.ofMinutes(10))),
        data,
        "roll-back",
        "ship");
  }

  private Estimate mean(
      Experiment experiment, Consumer<VerdictTrial> data, ToDoubleFunction<VerdictTrial> figure) {
    return Estimate.of(runs / 2, seed -> figure.applyAsDouble(play(experiment, seed, data)));
  }

  /** A run with another verdict is left out. */
  private static ToDoubleFunction<VerdictTrial> unitsUntil(String verdict) {
    return trial -> trial.gave(verdict) ? (double) trial.verdicts.get(0).n() : Double.NaN;
  }

  private void sizes() {
    findings.table("Mean units until the right verdict", "what", "measured", "target");
    AbScenario ab = AbScenario.conversions(0.45);
    Runner runner = new Runner(ab.test().beta(0.2));
    Estimate ofAb =
        Estimate.of(
            runs / 2,
            seed -> {
              Result result = runner.first(seed, Long.MAX_VALUE, ab.data(0.1).get());
              return result.type() == Result.Type.REJECT ? (double) result.n() : Double.NaN;
            });
    Estimate ofOneGoal =
        mean(
            EVEN.goal(BUYS.mde(0.1)),
            records(
                1,
                1_000_000,
                0.5,
                (trial, treated, day) -> trial.parts(trial.coin(treated ? 0.495 : 0.45))),
            unitsUntil("ship"));
    findings.atMost("one goal, over `ab`", ofOneGoal.over(ofAb), 1.1);

    Consumer<VerdictTrial> spending =
        trial -> {
          for (int user = 0; user < 8000; user++) {
            trial.nextUnit();
            long time = 14 * DAY + user * 60_000L;
            boolean treated = trial.coin(0.5) == 1;
            double before = trial.random.nextGaussian();
            double now = 0.7 * before + Math.sqrt(0.51) * trial.random.nextGaussian();
            trial.outcome(
                time - 1 - trial.random.nextLong(14 * DAY), Math.max(0, 100 + 30 * before));
            trial.expose(VerdictTrial.KEY, treated ? "B" : "A", time);
            trial.outcome(time + 1000, Math.max(0, 100 + 30 * now) * (treated ? 1.04 : 1));
          }
          trial.judgeUnits(Long.MAX_VALUE / 2);
        };
    Metric revenue = Metric.of("revenue").cap(250).mde(0.04);
    Experiment joined = EVEN.window(Duration.ofHours(1));
    findings.atMost(
        "with `lookback` at a correlation of 0.7, over without",
        mean(joined.goal(revenue.lookback(Duration.ofDays(14))), spending, unitsUntil("ship"))
            .over(mean(joined.goal(revenue), spending, unitsUntil("ship"))),
        0.65);

    Experiment canary = CANARY.guardrail(ERRORS.absoluteMargin(0.005));
    findings.row(
        "a canary at 10% without errors ships, at a margin of 0.005",
        mean(
            canary,
            records(1, 100_000, 0.1, (trial, treated, day) -> trial.parts(0)),
            unitsUntil("ship")),
        "");
    Consumer<VerdictTrial> gross =
        records(
            7, 1000, 0.1, (trial, treated, day) -> trial.parts(trial.coin(treated ? 0.2 : 0.001)));
    findings.row(
        "one with 20% errors is rolled back, under `decide-every: 7 d`",
        mean(canary.decideEvery(WEEK), gross, unitsUntil("roll-back")), "");
    findings.expect(
        mean(canary.decideEvery(WEEK), gross, trial -> trial.gave("roll-back") ? 1 : 0).mean()
            > 0.99,
        "a gross harm outlasts the first period");
  }
}
