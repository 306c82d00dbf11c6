package io.github.flinksprt.benchmarks;

import io.github.flinksprt.Conformal;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Result;
import io.github.flinksprt.TestState;
import io.github.flinksprt.benchmarks.Runner.Data;
import io.github.flinksprt.internal.Checks;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;

/** Measures the false alarms, delays and state of the monitors that watch for ever. */
final class MonitoringStudy {
  private final Findings findings = new Findings();
  private final double effort;

  private MonitoringStudy(double effort) {
    this.effort = effort;
  }

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  static Findings measure(double effort) {
    MonitoringStudy monitoring = new MonitoringStudy(effort);
    monitoring.falseAlarms();
    monitoring.delays();
    monitoring.state();
    return monitoring.findings;
  }

  private int runs(int full) {
    return (int) (full * effort);
  }

  private void falseAlarms() {
    List<Data> streams =
        List.of(
            Runner.gaussian(0),
            (r, i, o) -> o.value(Math.tan(Math.PI * (r.nextDouble() - 0.5))),
            (r, i, o) -> o.value(r.nextDouble() < 0.3 ? 1 : 0));
    findings.table(
        "Mean run length at false-alarm-every: 1000",
        "bet",
        "Gaussian",
        "Cauchy",
        "0/1",
        "Gaussian, unboosted");
    Map<String, Conformal> bets =
        new TreeMap<>(
            Map.of(
                "drift",
                Conformal.drift(),
                "spikes",
                Conformal.spikes(),
                "jumper",
                Conformal.jumper()));
    bets.forEach(
        (name, bet) -> {
          Runner runner = new Runner(bet.falseAlarmEvery(1000));
          List<Estimate> lengths =
              streams.stream().map(data -> runner.sampleSize(runs(20_000), data)).toList();
          lengths.forEach(
              length ->
                  findings.expect(
                      Math.abs(length.mean() - 1000) <= Math.max(50, 4 * length.error()),
                      name + " runs " + length));
          Estimate plain =
              new Runner(bet.falseAlarmEvery(1000).method(Method.UNBOOSTED))
                  .sampleSize(runs(5000), streams.get(0));
          findings.row(name, lengths.get(0), lengths.get(1), lengths.get(2), plain);
        });
    findings.table(
        "Null streams of 20,000 values that ever reject, at alpha 0.05",
        "bet",
        "measured",
        "target");
    bets.forEach(
        (name, bet) ->
            findings.atMost(
                name,
                new Runner(bet).rate(runs(4000), 20_000, streams.get(0), Result.Type.REJECT),
                0.05));
  }

  /**
   * Counts from the change to the first alarm after it, or to 1,000.
   *
   * @param skipAlarmed whether runs with a false alarm before the change are left out
   */
  private static Estimate delay(
      Runner runner, int runs, long quiet, double shift, double scale, boolean skipAlarmed) {
    Data data =
        (r, i, o) -> o.value(i < quiet ? r.nextGaussian() : shift + scale * r.nextGaussian());
    return Estimate.of(
        runs,
        seed -> {
          Result alarm =
              runner.until(
                  seed, quiet + 1000, data, result -> skipAlarmed || result.seen() > quiet);
          return alarm.seen() > quiet ? (double) (alarm.seen() - quiet) : Double.NaN;
        });
  }

  private void delays() {
    Runner drift = new Runner(Conformal.drift().falseAlarmEvery(10_000));
    findings.table(
        "Mean delay of drift at false-alarm-every: 10000, after 2,000 values without an alarm",
        "change",
        "measured",
        "target");
    for (double[] shiftAndTarget :
        new double[][] {{0.5, 65}, {-0.5, 65}, {1, 20}, {-1, 20}, {3, 3.7}, {-3, 3.7}}) {
      findings.atMost(
          "shift of " + Checks.show(shiftAndTarget[0]),
          delay(drift, runs(10_000), 2000, shiftAndTarget[0], 1, true),
          shiftAndTarget[1]);
    }
    findings.atMost("doubled sd", delay(drift, runs(10_000), 2000, 0, 2, true), 17);
    longQuiet(drift);
  }

  /**
   * A million values hold about a hundred false alarms, and each starts the ranks afresh. One long
   * stream gives many starting points: its state is copied every 5,000 values from the millionth
   * on.
   */
  private void longQuiet(Runner drift) {
    findings.table(
        "Delay after a million quiet values",
        "change",
        "no alarm in the last 2,000: mean",
        "ratio to the above",
        "all runs: mean",
        "the same after 2,000 values",
        "not found in 1,000");
    Evaluator evaluator = Evaluator.of(Conformal.drift().falseAlarmEvery(10_000));
    for (double[] change : new double[][] {{0.5, 1}, {1, 1}, {3, 1}, {0, 2}}) {
      RandomGenerator random = new SplittableRandom(1);
      TestState state = evaluator.start(1);
      double[] delays = new double[runs(10_000)];
      double[] settled = new double[delays.length];
      long age = 0;
      for (int run = 0; run < delays.length; run++) {
        for (int i = run == 0 ? 1_000_000 : 5000; i > 0; i--) {
          age = evaluator.observe(state, random.nextGaussian()) ? 0 : age + 1;
        }
        TestState changed = state.copy();
        do {
          delays[run]++;
        } while (!evaluator.observe(changed, change[0] + change[1] * random.nextGaussian())
            && delays[run] < 1000);
        settled[run] = age >= 2000 ? delays[run] : Double.NaN;
      }
      String name = change[1] == 1 ? "shift of " + Checks.show(change[0]) : "doubled sd";
      Estimate ratio =
          Estimate.of(settled).over(delay(drift, runs(10_000), 2000, change[0], change[1], true));
      findings.expect(
          ratio.mean() - 4 * ratio.error() <= 1.1,
          name + " takes " + ratio + " times as long after a million values");
      findings.row(
          name,
          Estimate.of(settled),
          ratio,
          Estimate.of(delays),
          delay(drift, runs(10_000), 2000, change[0], change[1], false),
          Estimate.of(Arrays.stream(delays).map(delay -> delay >= 1000 ? 1 : 0).toArray()));
    }
  }

  private void state() {
    long values = (long) (1e8 * effort);
    Evaluator evaluator = Evaluator.of(Conformal.drift().falseAlarmEvery(1e15));
    TestState state = evaluator.start(0);
    RandomGenerator random = new SplittableRandom(0);
    for (long i = 0; i < values; i++) {
      evaluator.observe(state, random.nextGaussian());
    }
    findings.table("State of drift", "values", "bytes");
    findings.row(values, state.toBytes().length);
    findings.expect(state.toBytes().length < 2048, "the state has outgrown 2 KB");
  }
}
