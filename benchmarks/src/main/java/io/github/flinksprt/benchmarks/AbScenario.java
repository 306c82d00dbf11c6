package io.github.flinksprt.benchmarks;

import io.github.flinksprt.AbTest;
import io.github.flinksprt.Observation;
import io.github.flinksprt.benchmarks.Runner.Data;
import io.github.flinksprt.internal.Checks;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.LongToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.random.RandomGenerator;

/**
 * One simulated experiment of arms A and B.
 *
 * @param length how many observations a run may take
 * @param cap one that no value passes, or hardly any; NaN if futility needs none
 * @param lifted starts a run with a true lift
 */
record AbScenario(
    String name, AbTest test, double mde, int length, double cap, DoubleFunction<Data> lifted) {
  /** Fills in a unit, when its arm multiplies the metric by {@code factor}. */
  private interface Metric {
    void draw(RandomGenerator random, long index, boolean treated, double factor, Observation unit);
  }

  private static final Metric REVENUE =
      (r, i, treated, factor, unit) ->
          unit.value(r.nextDouble() < 0.05 * factor ? Math.exp(r.nextGaussian(3, 1)) : 0);

  /** Both means are 100, but B is mostly quicker and now and then very slow. */
  private static final Metric SLOW_TAIL =
      (r, i, treated, factor, unit) ->
          unit.value(
              factor * ((!treated ? 100 : r.nextDouble() < 0.03 ? 973 : 73) + r.nextDouble(-5, 5)));

  /** Equal means, where one unit of B in a hundred is ten times the others. */
  private static final Metric RARE_TAIL =
      (r, i, treated, factor, unit) ->
          unit.value(
              factor * r.nextDouble(95, 105) * (!treated ? 1.09 : r.nextDouble() < 0.01 ? 10 : 1));

  /** Equal means: A has 50% ones, and B 10% ones and 4% tens. */
  private static final Metric COUNTS =
      (r, i, treated, factor, unit) -> {
        double u = r.nextDouble() / factor;
        unit.value(!treated ? (u < 0.5 ? 1 : 0) : u < 0.04 ? 10 : u < 0.14 ? 1 : 0);
      };

  /** All of B's lift is in the few users whose every request fails. */
  private static final Metric ERROR_BURSTS =
      (r, i, treated, factor, unit) -> {
        boolean burst = r.nextDouble() < (factor - 1) / 99;
        unit.per(50).value(burst ? 50 : coin(r, 0.25) + coin(r, 0.25));
      };

  /** B is quicker than A, but for just over 5% of its requests, which set its 95th percentile. */
  private static final Metric LATENCY_BURSTS =
      (r, i, treated, factor, unit) ->
          unit.value(
              !treated
                  ? r.nextDouble(100 / 0.95)
                  : r.nextDouble() < 0.0501
                      ? factor * 100 * r.nextDouble(0.998, 2)
                      : r.nextDouble(60));

  /** B's users look at more pages, so only the ratio is the same. */
  private static final Metric CLICKS =
      (r, i, treated, factor, unit) -> {
        int views = 1 + (int) (r.nextExponential() * (treated ? 6 : 4));
        double rate = factor * r.nextDouble(0.3);
        int clicks = 0;
        for (int view = 0; view < views; view++) {
          clicks += coin(r, rate);
        }
        unit.value(clicks).per(views);
      };

  private static final double Z_95 = 1.6448536269514722;

  /** B is more spread out, with the same 95th percentile. */
  private static final Metric LATENCY =
      (r, i, treated, factor, unit) ->
          unit.value(factor * 200 * Math.exp((treated ? 0.7 : 0.5) * (r.nextGaussian() - Z_95)));

  static final List<AbScenario> ALL =
      List.of(
          of("conversions at 0.5%", 0.5, 0.3, 100_000, 1, converts(i -> 0.005)).capped(),
          conversions(0.45),
          of("conversions at 10%, split 95/5", 0.05, 0.3, 30_000, 1, converts(i -> 0.1)).capped(),
          of(
                  "10% that triples in mid-run",
                  0.5, 0.1, 20_000, 1, converts(i -> i < 10_000 ? 0.1 : 0.3))
              .capped(),
          of("log-normal revenue, 95% zeros", 0.5, 0.3, 40_000, 500, REVENUE),
          of("the same, split 95/5", 0.05, 0.5, 60_000, 500, REVENUE),
          of("the same, capped", 0.05, 0.5, 60_000, 500, REVENUE).capped(),
          of("equal means, one with a slow tail", 0.5, 0.1, 15_000, 1100, SLOW_TAIL),
          of("the same, capped", 0.5, 0.1, 15_000, 1100, SLOW_TAIL).capped(),
          of("equal means, one with a 1% tail of ten times", 0.5, 0.1, 15_000, 1200, RARE_TAIL),
          of("equal means of counts, one with rare tens", 0.5, 0.1, 15_000, 10, COUNTS),
          withCovariate(0.7),
          of(
                  "errors per request with bursts, split 90/10",
                  0.1,
                  0.5,
                  20_000,
                  Double.NaN,
                  ERROR_BURSTS)
              .with(AbTest::per),
          of("the same, capped", 0.1, 0.5, 20_000, 50, ERROR_BURSTS).with(AbTest::per).capped(),
          of(
                  "95th percentiles with bursts, split 90/10",
                  0.1,
                  0.1,
                  20_000,
                  Double.NaN,
                  LATENCY_BURSTS)
              .with(test -> test.quantile(0.95)),
          of("clicks per view", 0.5, 0.1, 15_000, Double.NaN, CLICKS).with(AbTest::per),
          of("the same, split 95/5", 0.05, 0.3, 15_000, Double.NaN, CLICKS).with(AbTest::per),
          of("95th percentiles, of two shapes", 0.5, 0.1, 15_000, Double.NaN, LATENCY)
              .with(test -> test.quantile(0.95)),
          moving("a ramp from 2% to 50% as the rate rises", false),
          moving("a bandit", true),
          dailyTotals());

  Supplier<Data> data(double lift) {
    return () -> lifted.apply(lift);
  }

  /** The test with a cap, where futility needs one. */
  AbTest bounded() {
    return Double.isNaN(cap) ? test : test.cap(cap);
  }

  private AbScenario capped() {
    return with(any -> bounded());
  }

  private AbScenario with(UnaryOperator<AbTest> change) {
    return new AbScenario(name, change.apply(test), mde, length, cap, lifted);
  }

  static AbTest evenTest(double mde) {
    return AbTest.of("A", Map.of("A", 1, "B", 1)).mde(mde);
  }

  private static int coin(RandomGenerator random, double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }

  private static Metric converts(LongToDoubleFunction rate) {
    return (r, i, treated, factor, unit) -> unit.value(coin(r, factor * rate.applyAsDouble(i)));
  }

  private static AbScenario of(
      String name, double share, double mde, int length, double cap, Metric metric) {
    return new AbScenario(
        name,
        AbTest.of("A", Map.of("A", 1 - share, "B", share)).mde(mde),
        mde,
        length,
        cap,
        lift ->
            (random, index, unit) -> {
              boolean treated = random.nextDouble() < share;
              metric.draw(
                  random, index, treated, treated ? 1 + lift : 1, unit.arm(treated ? "B" : "A"));
            });
  }

  static AbScenario conversions(double rate) {
    return of(
            "conversions at " + Checks.show(100 * rate) + "%",
            0.5,
            0.1,
            20_000,
            1,
            converts(i -> rate))
        .capped();
  }

  /** Uncapped tests of several shapes, each with the cap that bounds its values, or nearly all. */
  static List<AbScenario> shapes() {
    return List.of(
        of(
            "revenue, 90% zeros",
            0.5,
            0.2,
            0,
            500,
            (r, i, treated, factor, unit) ->
                unit.value(factor * coin(r, 0.1) * Math.exp(r.nextGaussian(3, 1)))),
        of(
            "the same, split 90/10",
            0.1,
            0.3,
            0,
            500,
            (r, i, treated, factor, unit) ->
                unit.value(factor * coin(r, 0.1) * Math.exp(r.nextGaussian(3, 1)))),
        of(
            "log-normal, sigma 1",
            0.5,
            0.1,
            0,
            25,
            (r, i, treated, factor, unit) -> unit.value(factor * Math.exp(r.nextGaussian()))),
        of("0 and 1 at 10%", 0.5, 0.1, 0, 1, converts(i -> 0.1)),
        of(
            "normal, with an sd of 30% of the mean",
            0.5,
            0.1,
            0,
            2.5,
            (r, i, treated, factor, unit) ->
                unit.value(factor * Math.max(0, r.nextGaussian(1, 0.3)))));
  }

  static AbScenario withCovariate(double correlation) {
    Metric spend =
        (r, i, treated, factor, unit) -> {
          double before = r.nextGaussian();
          double now =
              correlation * before + Math.sqrt(1 - correlation * correlation) * r.nextGaussian();
          unit.covariate(before).value(factor * Math.max(0, 100 + 25 * now));
        };
    return of("normal values with a covariate", 0.5, 0.02, 10_000, 250, spend)
        .with(AbTest::covariate);
  }

  /** The bandit gives 80% to whichever arm leads. */
  private static AbScenario moving(String name, boolean bandit) {
    int length = 20_000;
    return new AbScenario(
        name,
        AbTest.ofArms("A", List.of("A", "B")).movingSplit().mde(0.1).cap(1),
        0.1,
        length,
        Double.NaN,
        lift -> {
          double[] units = {1, 1};
          double[] converted = new double[2];
          return (random, index, unit) -> {
            double age = (double) index / length;
            double share =
                !bandit
                    ? Math.min(0.5, 0.02 + age)
                    : converted[1] / units[1] > converted[0] / units[0] ? 0.8 : 0.2;
            int arm = coin(random, share);
            unit.arm(arm == 1 ? "B" : "A")
                .split(1 - share, share)
                .value(coin(random, (0.2 + 0.3 * age) * (1 + arm * lift)));
            units[arm]++;
            converted[arm] += unit.value();
          };
        });
  }

  private static AbScenario dailyTotals() {
    return new AbScenario(
        "daily totals, with a rate and a split that move",
        AbTest.ofArms("A", List.of("A", "B")).trials().mde(0.1),
        0.1,
        60,
        Double.NaN,
        lift ->
            (random, index, row) -> {
              long day = index / 2;
              boolean treated = index % 2 == 1;
              int units = treated ? 100 + 30 * (int) day : 900;
              int converted = 0;
              for (int unit = 0; unit < units; unit++) {
                converted += coin(random, (day % 7 >= 5 ? 0.3 : 0.15) * (treated ? 1 + lift : 1));
              }
              row.time(day).arm(treated ? "B" : "A").trials(units).value(converted);
            });
  }
}
