package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Anomaly;
import io.github.flinksprt.Change;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Observation;
import io.github.flinksprt.TestState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/**
 * Measures the false alarms of the anomaly monitor on healthy streams, and how soon it finds an
 * outage.
 */
final class AnomalyStudy {
  private static final long STEP = Duration.ofMinutes(5).toMillis();
  private static final int DAY = 288;

  /** Gives the value of that number, from the value before it. */
  private interface Metric {
    double next(RandomGenerator random, long index, double last);
  }

  private record Healthy(String name, Metric metric) {}

  private static final List<Healthy> STREAMS =
      List.of(
          new Healthy("Gaussian", (r, i, last) -> r.nextGaussian()),
          new Healthy("AR(1) at 0.95", (r, i, last) -> 0.95 * last + r.nextGaussian()),
          new Healthy("random walk", (r, i, last) -> last + r.nextGaussian()),
          new Healthy("daily cycle", (r, i, last) -> 100 + 50 * cycle(i) + 5 * r.nextGaussian()),
          new Healthy(
              "t with 3 degrees",
              (r, i, last) ->
                  r.nextGaussian()
                      / Math.sqrt((2 * r.nextExponential() + Math.pow(r.nextGaussian(), 2)) / 3)),
          new Healthy("Cauchy", (r, i, last) -> Math.tan(Math.PI * (r.nextDouble() - 0.5))),
          new Healthy("log-normal", (r, i, last) -> Math.exp(r.nextGaussian())),
          new Healthy(
              "counts from 0.2 to 3.8 by day", (r, i, last) -> poisson(r, 2 + 1.8 * cycle(i))),
          new Healthy("counts of 0.02", (r, i, last) -> poisson(r, 0.02)),
          new Healthy("a one in 500 values", (r, i, last) -> r.nextDouble() < 0.002 ? 1 : 0));

  private final Findings findings = new Findings();
  private final double effort;

  private AnomalyStudy(double effort) {
    this.effort = effort;
  }

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  static Findings measure(double effort) {
    AnomalyStudy study = new AnomalyStudy(effort);
    study.falseAlarms();
    study.outages();
    return study.findings;
  }

  private static double cycle(long index) {
    return Math.sin(2 * Math.PI * (double) index / DAY);
  }

  private static double poisson(RandomGenerator random, double mean) {
    int count = 0;
    for (double time = random.nextExponential(); time < mean; time += random.nextExponential()) {
      count++;
    }
    return count;
  }

  /** The alarms among the values from number {@code from} up to {@code to}. */
  private static long alarms(Anomaly test, Metric metric, int seed, long from, long to) {
    Evaluator evaluator = Evaluator.of(test);
    TestState state = evaluator.start(0);
    RandomGenerator random = new SplittableRandom(seed);
    Observation observation = new Observation().value(0);
    long alarms = 0;
    for (long i = 0; i < to; i++) {
      observation.time(i * STEP).value(metric.next(random, i, observation.value()));
      alarms += evaluator.observe(state, observation) && i >= from ? 1 : 0;
    }
    return alarms;
  }

  /** Alarms over those promised, between those ages in units of {@code every}. */
  private Estimate ratio(Healthy stream, int every, double from, double to, int runs) {
    Anomaly test = Anomaly.falseAlarmEvery(every);
    return Estimate.of(
        (int) (runs * effort),
        seed ->
            (double) alarms(test, stream.metric, seed, (long) (from * every), (long) (to * every))
                / (to - from));
  }

  private void falseAlarms() {
    findings.table(
        "False alarms over those promised, by N and the key's age",
        "stream",
        "1,000: N to 2 N",
        "1,000: 10 N to 30 N",
        "10,000: N to 2 N",
        "100,000: N to 2 N",
        "10,000: N/10 to N/5");
    for (Healthy stream : STREAMS) {
      List<Estimate> grown =
          List.of(
              ratio(stream, 1000, 1, 2, 1000),
              ratio(stream, 1000, 10, 30, 50),
              ratio(stream, 10_000, 1, 2, 400),
              ratio(stream, 100_000, 1, 2, 100));
      findings.row(
          stream.name,
          grown.get(0),
          grown.get(1),
          grown.get(2),
          grown.get(3),
          ratio(stream, 10_000, 0.1, 0.2, 1000));
      grown.forEach(
          ratio ->
              findings.expect(
                  ratio.mean() - 4 * ratio.error() <= 2,
                  stream.name + " alarms at " + ratio + " times its rate"));
    }
  }

  private void outages() {
    findings.table(
        "Outages found within three periods, at false-alarm-every: 30 d",
        "mean requests per period",
        "days of history",
        "three quarters lost",
        "all lost");
    Anomaly test = Anomaly.falseAlarmEvery(Duration.ofDays(30)).direction(Change.DECREASE);
    for (int rate : new int[] {30, 100}) {
      for (int days : new int[] {3, 10}) {
        List<Estimate> found = new ArrayList<>();
        for (double left : new double[] {0.25, 0}) {
          found.add(
              Estimate.of(
                  (int) (DAY * effort),
                  seed -> {
                    long start = (long) days * DAY + (long) (seed / effort);
                    Metric requests =
                        (r, i, last) ->
                            poisson(r, rate * (1 + 0.6 * cycle(i)) * (i < start ? 1 : left));
                    return (double) alarms(test, requests, seed, start, start + 3);
                  }));
        }
        findings.row(rate, days, found.get(0), found.get(1));
        findings.expect(
            rate < 100 || found.get(0).mean() + 4 * found.get(0).error() >= 0.95,
            "outages are missed after " + days + " days");
      }
    }
  }
}
