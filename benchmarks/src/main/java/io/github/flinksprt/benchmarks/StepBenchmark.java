package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNull;

import com.amazon.randomcutforest.parkservices.ThresholdedRandomCutForest;
import io.github.flinksprt.AbTest;
import io.github.flinksprt.Alternative;
import io.github.flinksprt.Anomaly;
import io.github.flinksprt.Conformal;
import io.github.flinksprt.Evaluator;
import io.github.flinksprt.Method;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.TestState;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * JMH benchmarks of the time that each test takes per observation, on data that keeps it deciding
 * and restarting.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(StepBenchmark.LENGTH)
@Warmup(iterations = 1, time = 1)
@Measurement(iterations = 6, time = 250, timeUnit = TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgs = "-Xmx1g")
public class StepBenchmark {
  static final int LENGTH = 1 << 17;
  private static final double DELTA = 0.3;
  private static final int ROUNDS = 4;

  private static double[] values(double mean) {
    Random random = new Random(1);
    return DoubleStream.generate(() -> mean + random.nextGaussian()).limit(LENGTH).toArray();
  }

  /** A test of the library, with its data. */
  @State(Scope.Thread)
  public static class Ours {
    @Param({
      "power-one",
      "unboosted",
      "beta",
      "unboosted beta",
      "optimal",
      "plug-in",
      "drift",
      "ab"
    })
    public String name;

    Evaluator evaluator;
    TestState state;
    double[] values;
    String[] arms;

    @Setup
    public void prepare() {
      Sprt sprt = Sprt.gaussian(0, DELTA, 1).restartAfterDecision();
      evaluator =
          Evaluator.of(
              switch (name) {
                case "power-one" -> sprt;
                case "unboosted" -> sprt.method(Method.UNBOOSTED);
                case "beta" -> sprt.beta(0.2);
                case "unboosted beta" -> sprt.beta(0.2).method(Method.UNBOOSTED);
                case "optimal" -> sprt.beta(0.2).method(Method.OPTIMAL);
                case "plug-in" -> Sprt.gaussian(0, Alternative.greater(), 1).restartAfterDecision();
                case "drift" -> Conformal.drift().falseAlarmEvery(10_000);
                default ->
                    AbTest.of("A", Map.of("A", 1, "B", 1))
                        .mde(0.1)
                        .beta(0.2)
                        .restartAfterDecision();
              });
      state = evaluator.start(0);
      values = values(DELTA);
      arms = new String[name.equals("ab") ? LENGTH : 0];
      Random random = new Random(2);
      for (int i = 0; i < arms.length; i++) {
        boolean treated = random.nextBoolean();
        arms[i] = treated ? "B" : "A";
        values[i] = random.nextDouble() < (treated ? 0.33 : 0.3) ? 1 : 0;
      }
    }
  }

  @Benchmark
  public int step(Ours ours) {
    Observation observation = new Observation();
    int decisions = 0;
    for (int i = 0; i < LENGTH; i++) {
      boolean decided =
          ours.arms.length == 0
              ? ours.evaluator.observe(ours.state, ours.values[i])
              : ours.evaluator.observe(
                  ours.state, observation.value(ours.values[i]).arm(ours.arms[i]));
      decisions += decided ? 1 : 0;
    }
    return decisions;
  }

  /**
   * The power-one test as one would first write it: the paper's equation, solved for each event.
   */
  @State(Scope.Thread)
  public static class Plain {
    final double[] values = values(DELTA);
    final NormalDistribution normal = new NormalDistribution(null, 0, 1);
    final BrentSolver solver = new BrentSolver(1e-9);

    double logBoost(double up) {
      UnivariateFunction excess =
          logB ->
              Math.exp(logB) * normal.cumulativeProbability((up - logB) / DELTA - DELTA / 2)
                  + Math.exp(up) * normal.cumulativeProbability(-(up - logB) / DELTA - DELTA / 2)
                  - 1;
      return solver.solve(1000, excess, 0, up + 10 * DELTA);
    }
  }

  @Benchmark
  public int brent(Plain plain) {
    int decisions = 0;
    double up = Math.log(20);
    for (double x : plain.values) {
      up -= plain.logBoost(up) + DELTA * (x - DELTA / 2);
      if (up <= 0) {
        decisions++;
        up = Math.log(20);
      }
    }
    return decisions;
  }

  /**
   * A daily cycle with noise, one value every five minutes, for the anomaly monitor and for a
   * random cut forest.
   */
  @State(Scope.Thread)
  public static class Metric {
    final double[] noise = values(0);
    final Evaluator evaluator = Evaluator.of(Anomaly.falseAlarmEvery(Duration.ofDays(30)));
    final TestState state = evaluator.start(0);
    final ThresholdedRandomCutForest forest =
        ThresholdedRandomCutForest.builder()
            .dimensions(8)
            .shingleSize(8)
            .internalShinglingEnabled(true)
            .numberOfTrees(50)
            .randomSeed(1)
            .build();
    final double[] cycle =
        IntStream.range(0, 288)
            .mapToDouble(i -> 50 + 10 * Math.sin(2 * Math.PI * i / 288))
            .toArray();
    long count;

    /** So that the forest is full, and its code compiled, before it is timed. */
    @Setup
    public void learnAWeek() {
      for (int i = 0; i < 7 * cycle.length; i++) {
        double value = next();
        forest.process(new double[] {value}, 300_000 * count);
        evaluator.observe(state, new Observation().value(value).time(300_000 * count));
      }
    }

    double next() {
      return cycle[(int) (++count % cycle.length)] + noise[(int) (count % LENGTH)];
    }
  }

  @Benchmark
  public int anomaly(Metric metric) {
    Observation observation = new Observation();
    int alarms = 0;
    for (int i = 0; i < LENGTH; i++) {
      alarms +=
          metric.evaluator.observe(
                  metric.state, observation.value(metric.next()).time(300_000 * metric.count))
              ? 1
              : 0;
    }
    return alarms;
  }

  @Benchmark
  @OperationsPerInvocation(1)
  public double forest(Metric metric) {
    return metric
        .forest
        .process(new double[] {metric.next()}, 300_000 * metric.count)
        .getAnomalyGrade();
  }

  /**
   * The benchmarks take turns. A busy host only ever adds time, so ratios compare the fastest
   * iterations, the baseline's too.
   */
  static void measure(SpeedTable ratios) throws RunnerException {
    Options options =
        new OptionsBuilder()
            .include(StepBenchmark.class.getName())
            .addProfiler(GCProfiler.class)
            .verbosity(VerboseMode.SILENT)
            .shouldFailOnError(true)
            .build();
    Map<String, DescriptiveStatistics> nanos = new HashMap<>();
    double mostBytes = 0;
    for (int round = 0; round < ROUNDS; round++) {
      for (RunResult result : new org.openjdk.jmh.runner.Runner(options).run()) {
        String name = result.getParams().getParam("name");
        DescriptiveStatistics times =
            nanos.computeIfAbsent(
                name == null ? result.getParams().getBenchmark().replaceAll(".*\\.", "") : name,
                any -> new DescriptiveStatistics());
        result
            .getAggregatedResult()
            .getIterationResults()
            .forEach(iteration -> times.addValue(iteration.getPrimaryResult().getScore()));
        if (name != null) {
          mostBytes =
              Math.max(
                  mostBytes,
                  requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm"))
                      .getScore());
        }
      }
    }
    ToDoubleFunction<String> of = name -> requireNonNull(nanos.get(name)).getMin();
    UnaryOperator<String> shown =
        name ->
            SpeedTable.round(of.applyAsDouble(name))
                + " ns ("
                + SpeedTable.round(requireNonNull(nanos.get(name)).getPercentile(50))
                + ")";
    for (String name : List.of("power-one", "beta", "plug-in", "drift", "ab")) {
      ratios.atLeast(
          name + " step, against Brent's",
          shown.apply(name),
          shown.apply("brent"),
          of.applyAsDouble("brent") / of.applyAsDouble(name),
          name.equals("power-one") ? 200 : 25);
    }
    ratios.atLeast(
        "anomaly step, against a random cut forest's",
        shown.apply("anomaly"),
        shown.apply("forest"),
        of.applyAsDouble("forest") / of.applyAsDouble("anomaly"),
        1000);
    ratios.atMost(
        "power-one step, in unboosted steps",
        shown.apply("power-one"),
        shown.apply("unboosted"),
        of.applyAsDouble("power-one") / of.applyAsDouble("unboosted"),
        6);
    ratios.atMost(
        "optimal step, in unboosted steps with beta",
        shown.apply("optimal"),
        shown.apply("unboosted beta"),
        of.applyAsDouble("optimal") / of.applyAsDouble("unboosted beta"),
        1);
    ratios.note(
        "allocation, the most of these steps", String.format(Locale.ROOT, "%.2f bytes", mostBytes));
    ratios.findings.expect(mostBytes < 0.5, "a step allocates");
  }
}
