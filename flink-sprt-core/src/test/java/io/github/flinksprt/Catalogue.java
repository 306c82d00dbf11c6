package io.github.flinksprt;

import io.github.flinksprt.Streams.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** Every family in every mode. Whatever is listed here, {@link ValidityTest} checks. */
final class Catalogue {
  static final double ALPHA = 0.1;
  static final double BETA = 0.2;

  private Catalogue() {}

  enum Mode {
    PLAIN,
    BOTH_ERRORS,
    FIXED_LEVEL,
    WATCH
  }

  /** The first null and the first alternative are the hypotheses; further ones lie beyond them. */
  record Case(
      String name, Mode mode, Configurable<?> test, List<Source> nulls, List<Source> alternatives) {
    @Override
    public String toString() {
      return name;
    }
  }

  private record Family(
      String name,
      double low,
      double high,
      BiFunction<Double, Alternative, Sprt> test,
      DoubleFunction<Source> data) {}

  static List<Case> cases() {
    List<Case> cases = new ArrayList<>();
    for (Family family :
        List.of(
            new Family(
                "gaussian",
                10,
                12,
                (h0, h1) -> Sprt.gaussian(h0, h1, 3),
                mean -> Streams.gaussian(mean, 3)),
            new Family(
                "bernoulli", 0.3, 0.55, Sprt::bernoulli, p -> Streams.iid(r -> Streams.coin(r, p))),
            new Family(
                "poisson", 2, 3, Sprt::poisson, mean -> Streams.iid(r -> Streams.poisson(r, mean))),
            new Family(
                "exponential",
                1,
                1.8,
                Sprt::exponential,
                mean -> Streams.iid(r -> mean * r.nextExponential())),
            new Family(
                "variance",
                2,
                3,
                (h0, h1) -> Sprt.variance(h0, h1, 5),
                sd -> Streams.gaussian(5, sd)))) {
      addFamily(cases, family, family.low, family.high);
      addFamily(cases, family, family.high, family.low);
    }
    addForecasts(cases);
    addTrials(cases);
    addConformal(cases);
    addOthers(cases);
    return cases;
  }

  private static void addFamily(List<Case> cases, Family family, double h0, double h1) {
    String name = family.name + (h1 > h0 ? " up" : " down");
    double beyond = (h1 - h0) / 8;
    List<Source> nulls = List.of(family.data.apply(h0), family.data.apply(h0 - beyond));
    List<Source> alternatives = List.of(family.data.apply(h1), family.data.apply(h1 + beyond));
    Sprt fixed = family.test.apply(h0, Alternative.of(h1));
    addSprt(cases, name, fixed, nulls, alternatives);
    Sprt optimal = fixed.alpha(ALPHA).beta(BETA).method(Method.OPTIMAL);
    cases.add(new Case(name + ", optimal", Mode.BOTH_ERRORS, optimal, nulls, alternatives));
    if (name.startsWith("bernoulli") || name.startsWith("poisson")) {
      cases.add(
          new Case(
              name + ", optimal, randomized",
              Mode.BOTH_ERRORS,
              optimal.randomize(),
              nulls,
              alternatives));
    }
    addModes(
        cases,
        name + " learnt",
        family.test.apply(h0, h1 > h0 ? Alternative.greater() : Alternative.less()),
        nulls,
        alternatives);
    cases.add(
        new Case(
            name + " different",
            Mode.PLAIN,
            family.test.apply(h0, Alternative.different()).alpha(ALPHA),
            nulls.subList(0, 1),
            alternatives));
  }

  private static void addSprt(
      List<Case> cases, String name, Sprt test, List<Source> nulls, List<Source> alternatives) {
    addModes(cases, name, test, nulls, alternatives);
    cases.add(
        new Case(
            name + ", beta", Mode.BOTH_ERRORS, test.alpha(ALPHA).beta(BETA), nulls, alternatives));
  }

  private static void addModes(
      List<Case> cases,
      String name,
      MartingaleTest<?> test,
      List<Source> nulls,
      List<Source> alternatives) {
    MartingaleTest<?> level = test.alpha(ALPHA);
    cases.add(new Case(name, Mode.PLAIN, level, nulls, alternatives));
    cases.add(
        new Case(
            name + ", futility-at", Mode.FIXED_LEVEL, level.futilityAt(0.3), nulls, alternatives));
    cases.add(
        new Case(
            name + ", randomized",
            Mode.FIXED_LEVEL,
            level.futilityAt(0.3).randomize(),
            nulls,
            alternatives));
    cases.add(
        new Case(
            name + ", moving level", Mode.PLAIN, level.movingFutilityAt(0.3), nulls, alternatives));
    if (!(test instanceof Population)) {
      cases.add(
          new Case(name + ", watch", Mode.WATCH, test.falseAlarmEvery(40), nulls, alternatives));
    }
  }

  private static void addForecasts(List<Case> cases) {
    DoubleFunction<Source> gaussian =
        shift ->
            r ->
                o ->
                    o.h0(r.nextDouble(100))
                        .h1(o.h0() + 1)
                        .sd(r.nextDouble(1, 3))
                        .value(r.nextGaussian(o.h0() + shift, o.sd()));
    DoubleFunction<Source> bernoulli =
        odds ->
            r ->
                o ->
                    o.h0(r.nextDouble(0.05, 0.95))
                        .value(Streams.coin(r, o.h0() * odds / (1 - o.h0() + o.h0() * odds)));
    DoubleFunction<Source> poisson =
        ratio -> r -> o -> o.h0(r.nextDouble(0.1, 5)).value(Streams.poisson(r, o.h0() * ratio));
    addForecast(
        cases,
        "gaussian forecast",
        Sprt::gaussianForecast,
        Alternative.observed(),
        gaussian,
        -0.2,
        0,
        1,
        1.2);
    addForecast(
        cases,
        "bernoulli forecast",
        Sprt::bernoulliForecast,
        Alternative.oddsRatio(4),
        bernoulli,
        0.9,
        1,
        4,
        5);
    addForecast(
        cases,
        "poisson forecast",
        Sprt::poissonForecast,
        Alternative.ratio(1.5),
        poisson,
        0.95,
        1,
        1.5,
        1.6);
  }

  private static void addForecast(
      List<Case> cases,
      String name,
      Function<Alternative, Sprt> test,
      Alternative h1,
      DoubleFunction<Source> data,
      double... truths) {
    List<Source> nulls = List.of(data.apply(truths[1]), data.apply(truths[0]));
    List<Source> alternatives = List.of(data.apply(truths[2]), data.apply(truths[3]));
    addSprt(cases, name, test.apply(h1), nulls, alternatives);
    cases.add(
        new Case(
            name + " learnt",
            Mode.PLAIN,
            test.apply(Alternative.greater()).alpha(ALPHA),
            nulls,
            alternatives));
  }

  private static void addTrials(List<Case> cases) {
    DoubleFunction<Source> rows =
        chance ->
            r ->
                o -> {
                  o.trials(r.nextInt(12)).value(0);
                  for (int trial = 0; trial < o.trials(); trial++) {
                    o.value(o.value() + Streams.coin(r, chance));
                  }
                };
    List<Source> nulls = List.of(rows.apply(0.3), rows.apply(0.28));
    List<Source> alternatives = List.of(rows.apply(0.5), rows.apply(0.52));
    Sprt test = Sprt.bernoulli(0.3, 0.5).trials();
    cases.add(new Case("binomial", Mode.PLAIN, test.alpha(ALPHA), nulls, alternatives));
    cases.add(
        new Case(
            "binomial, beta", Mode.BOTH_ERRORS, test.alpha(ALPHA).beta(BETA), nulls, alternatives));
    cases.add(
        new Case(
            "binomial learnt, watch",
            Mode.WATCH,
            Sprt.bernoulli(0.3, Alternative.greater()).trials().falseAlarmEvery(40),
            nulls,
            alternatives));
  }

  private static Source wandering(double trend, double growth) {
    return random -> {
      double[] levelAndStep = {0, 1};
      return observation -> {
        levelAndStep[1] *= growth;
        levelAndStep[0] += levelAndStep[1] * (trend + random.nextGaussian());
        observation.value(levelAndStep[0]);
      };
    };
  }

  /** Each value is the running mean of those before it, plus independent noise. */
  private static Source aboutItsRunningMean() {
    return random -> {
      double[] meanAndCount = {0, 0};
      return observation -> {
        double noise = random.nextGaussian();
        observation.value(meanAndCount[0] + noise);
        meanAndCount[1] = Math.min(100, meanAndCount[1] + 1);
        meanAndCount[0] += noise / meanAndCount[1];
      };
    };
  }

  private static void addConformal(List<Case> cases) {
    List<Source> nulls = List.of(Streams.gaussian(0, 1), Streams.iid(r -> Streams.coin(r, 0.2)));
    List<Source> rising = List.of(wandering(3, 1));
    addModes(cases, "power", Conformal.power(0.5), nulls, rising);
    addModes(cases, "jumper", Conformal.jumper(), nulls, rising);
    addModes(
        cases,
        "p-values",
        Conformal.power(0.5).score(Conformal.Score.P_VALUE),
        List.of(
            Streams.iid(RandomGenerator::nextDouble), Streams.iid(r -> Math.sqrt(r.nextDouble()))),
        List.of(Streams.iid(r -> Math.pow(r.nextDouble(), 3))));
    Map.of("drift", Conformal.drift(), "spikes", Conformal.spikes())
        .forEach(
            (name, test) -> {
              cases.add(new Case(name, Mode.PLAIN, test.alpha(ALPHA), nulls, rising));
              cases.add(
                  new Case(name + ", watch", Mode.WATCH, test.falseAlarmEvery(40), nulls, rising));
              cases.add(
                  new Case(
                      name + " of deviations",
                      Mode.WATCH,
                      test.score(Conformal.Score.DEVIATION).falseAlarmEvery(40),
                      List.of(aboutItsRunningMean()),
                      rising));
              cases.add(
                  new Case(
                      name + " of changes",
                      Mode.PLAIN,
                      test.score(Conformal.Score.CHANGE).alpha(ALPHA),
                      List.of(wandering(1, 1)),
                      List.of(wandering(0, 1.5))));
            });
  }

  private static Source experiment(double share, double control, double treatment, double scale) {
    return r ->
        o -> {
          boolean treated = r.nextDouble() < share;
          o.arm(treated ? "B" : "A")
              .value(
                  Streams.coin(r, treated ? treatment : control)
                      * (scale == 1 ? 1 : r.nextDouble(scale)));
        };
  }

  /** The sign test: a bet of half the capital that a value is positive. */
  private record SignBet() implements FactorLaw {
    @Override
    public double logFactor(double value) {
      return Math.log(value > 0 ? 1.5 : 0.5);
    }

    @Override
    public double above(double c) {
      return (logFactor(1) > c ? 0.5 : 0) + (logFactor(-1) > c ? 0.5 : 0);
    }

    @Override
    public double below(double c) {
      return (logFactor(1) <= c ? 0.75 : 0) + (logFactor(-1) <= c ? 0.25 : 0);
    }
  }

  private static void addOthers(List<Case> cases) {
    addModes(
        cases,
        "custom",
        CustomTest.of("sign", new SignBet()),
        List.of(Streams.gaussian(0, 1)),
        List.of(Streams.gaussian(1, 1)));
    addModes(
        cases,
        "population up",
        Population.of(100, 0.29, 0.5),
        List.of(Streams.urn(100, 29), Streams.urn(100, 25)),
        List.of(Streams.urn(100, 50)));
    addModes(
        cases,
        "population down",
        Population.of(99, 0.9, Alternative.less()),
        List.of(Streams.urn(99, 90), Streams.urn(99, 95)),
        List.of(Streams.urn(99, 60)));
    Map<String, Double> split = Map.of("A", 0.6, "B", 0.4);
    AbTest ab = AbTest.of("A", split).mde(0.8).alpha(ALPHA);
    cases.add(
        new Case(
            "ab",
            Mode.PLAIN,
            ab,
            List.of(experiment(0.4, 0.4, 0.4, 1), experiment(0.4, 0.4, 0.4, 9)),
            List.of(experiment(0.4, 0.4, 0.72, 1))));
    for (int scale : new int[] {1, 9}) {
      AbTest up = ab.direction(AbTest.Effect.INCREASE).beta(BETA);
      cases.add(
          new Case(
              "ab up to " + scale + ", beta",
              Mode.BOTH_ERRORS,
              scale == 1 ? up : up.cap(scale),
              List.of(experiment(0.4, 0.4, 0.4, scale), experiment(0.4, 0.4, 0.35, scale)),
              List.of(experiment(0.4, 0.4, 0.72, scale), experiment(0.4, 0.4, 0.8, scale))));
    }
    DoubleFunction<Source> ramp =
        bias ->
            r ->
                o -> {
                  double share = r.nextDouble(0.05, 0.5);
                  o.split(1 - share, share).arm(r.nextDouble() < share * bias ? "B" : "A");
                };
    cases.add(
        new Case(
            "srm, moving",
            Mode.PLAIN,
            SampleRatioTest.ofMovingSplit(split.keySet()).alpha(ALPHA),
            List.of(ramp.apply(1)),
            List.of(ramp.apply(1.8))));
    DoubleFunction<Source> totals =
        share ->
            r -> {
              long[] rowsAndControl = {0, 0};
              return o -> {
                boolean first = rowsAndControl[0] % 2 == 0;
                if (first) {
                  rowsAndControl[1] = r.doubles(20).filter(u -> u >= share).count();
                }
                o.trials((double) (first ? rowsAndControl[1] : 20 - rowsAndControl[1]))
                    .arm(first ? "A" : "B")
                    .time(rowsAndControl[0]++ / 2);
              };
            };
    cases.add(
        new Case(
            "srm, totals",
            Mode.PLAIN,
            SampleRatioTest.of(split).trials().alpha(ALPHA),
            List.of(totals.apply(0.4)),
            List.of(totals.apply(0.5))));
    cases.add(
        new Case(
            "srm",
            Mode.PLAIN,
            SampleRatioTest.of(split).alpha(ALPHA),
            List.of(experiment(0.4, 0, 0, 1)),
            List.of(experiment(0.6, 0, 0, 1))));
  }
}
