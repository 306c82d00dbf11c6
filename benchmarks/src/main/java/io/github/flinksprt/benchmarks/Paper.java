package io.github.flinksprt.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Alternative;
import io.github.flinksprt.Method;
import io.github.flinksprt.Population;
import io.github.flinksprt.Result;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.benchmarks.Plots.Axes;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.GaussianLaw;
import io.github.flinksprt.internal.boost.Law;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The tables and simulations of the paper, each beside its published figure in brackets. */
final class Paper {
  final Findings findings = new Findings();
  final Plots plots = new Plots();

  private final int runs;

  /** With an effort of 1 for the figures in the manual, and less for a quick check. */
  Paper(double effort) {
    runs = (int) (20_000 * effort);
    boosts(0);
    boosts(0.4);
    powerOne();
    twoSided();
    plugIn();
    population();
    IntervalStudy.measure(runs / 20, findings, plots);
  }

  static List<double[]> published(String name) {
    try (InputStream in =
        requireNonNull(Paper.class.getResourceAsStream("/published/published-" + name + ".csv"))) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .skip(1)
          .map(
              line -> Arrays.stream(line.split(",", -1)).mapToDouble(Double::parseDouble).toArray())
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void boosts(double nu) {
    findings.table(
        "Boosting factors at alpha 0.05" + (nu > 0 ? ", with futility at " + nu : ""),
        "delta",
        "M = 0.5",
        "1",
        "2",
        "4",
        "10");
    Booster booster = new Booster();
    for (double delta : new double[] {0.1, 0.5, 1, 2, 3}) {
      Law law = new GaussianLaw().set(0, delta);
      List<Object> row = new ArrayList<>(List.of(delta));
      for (double m : new double[] {0.5, 1, 2, 4, 10}) {
        double up = -Math.log(0.05 * m);
        row.add(
            String.format(
                Locale.ROOT,
                "%.5f",
                Math.exp(
                    nu > 0
                        ? booster.withFloor(law, up, Math.log(nu / m))
                        : booster.powerOne(law, up))));
      }
      findings.row(row.toArray());
    }
  }

  /**
   * Type I errors come by importance sampling: the mean of {@code 1/Λ} over the rejections under
   * H1.
   */
  private record Outcome(Estimate n, Estimate power, Estimate typeOne) {}

  private Outcome simulate(Sprt test, double delta) {
    Runner runner = new Runner(test);
    List<Result> results =
        IntStream.range(0, runs)
            .parallel()
            .mapToObj(seed -> runner.first(seed, Long.MAX_VALUE, Runner.gaussian(delta)))
            .toList();
    Function<ToDoubleFunction<Result>, Estimate> mean =
        figure -> Estimate.of(results.stream().mapToDouble(figure).toArray());
    return new Outcome(
        mean.apply(r -> (double) r.n()),
        mean.apply(r -> r.type() == Result.Type.REJECT ? 1 : 0),
        mean.apply(
            r ->
                r.type() == Result.Type.REJECT
                    ? Math.exp(-delta * (double) r.n() * (r.estimate().orElseThrow() - delta / 2))
                    : 0));
  }

  /** Plots a figure, and sets it beside the one published from that many runs. */
  private String cell(
      Axes axes, Method method, double x, Estimate ours, double published, double runsRatio) {
    String line = method.name().toLowerCase(Locale.ROOT);
    plots.add(axes, line, x, ours.mean(), published);
    return Double.isNaN(published)
        ? ours.toString()
        : findings.beside(
            axes.file() + " " + line + " at " + x,
            ours,
            published,
            ours.error() * Math.sqrt(runsRatio));
  }

  private void powerOne() {
    findings.table(
        "Power-one test of N(0,1) against N(delta,1)",
        "alpha",
        "delta",
        "n boosted",
        "n unboosted",
        "n Siegmund",
        "type I boosted",
        "type I unboosted",
        "type I Siegmund");
    List<Method> methods = List.of(Method.BOOSTED, Method.UNBOOSTED, Method.SIEGMUND);
    for (double[] p : published("power-one")) {
      Axes size =
          new Axes("power-one-n-" + p[0], "Power one, alpha " + p[0], "delta", "mean sample size");
      Axes error = new Axes("power-one-type-1-" + p[0], size.title(), "delta", "type I error");
      Object[] row = Arrays.copyOf(new Object[] {p[0], p[1]}, 8);
      for (int i = 0; i < methods.size(); i++) {
        Outcome outcome =
            simulate(Sprt.gaussian(0, p[1], 1).alpha(p[0]).method(methods.get(i)), p[1]);
        row[2 + i] = cell(size, methods.get(i), p[1], outcome.n, p[2 + i], runs / 1e4);
        row[5 + i] =
            cell(
                error,
                methods.get(i),
                p[1],
                outcome.typeOne,
                i < 2 ? p[5 + i] : Double.NaN,
                runs / 1e4);
      }
      findings.row(row);
    }
  }

  private void twoSided() {
    findings.table(
        "Both error levels, N(0,1) against N(0.3,1)",
        "alpha",
        "beta",
        "n boosted",
        "n unboosted",
        "n Wald",
        "n Siegmund",
        "n optimal",
        "power boosted",
        "type I boosted");
    List<Method> methods =
        List.of(Method.BOOSTED, Method.UNBOOSTED, Method.WALD, Method.SIEGMUND, Method.OPTIMAL);
    for (double[] p : published("two-sided")) {
      Axes size =
          new Axes(
              "two-sided-n-" + p[0],
              "Both error levels, alpha " + p[0],
              "beta",
              "mean sample size");
      Axes power = new Axes("two-sided-power-" + p[0], size.title(), "beta", "power");
      Axes error = new Axes("two-sided-type-1-" + p[0], size.title(), "beta", "type I error");
      Object[] row = Arrays.copyOf(new Object[] {p[0], p[1]}, 9);
      // Backwards, so that the last two columns end up with the boosted test's figures.
      for (int i = methods.size() - 1; i >= 0; i--) {
        Outcome outcome =
            simulate(Sprt.gaussian(0, 0.3, 1).alpha(p[0]).beta(p[1]).method(methods.get(i)), 0.3);
        row[2 + i] =
            cell(
                size,
                methods.get(i),
                p[1],
                outcome.n,
                methods.get(i) == Method.OPTIMAL ? Double.NaN : p[2 + i],
                runs / 1e4);
        row[7] =
            cell(
                power, methods.get(i), p[1], outcome.power, i == 0 ? p[6] : Double.NaN, runs / 1e4);
        row[8] =
            cell(
                error,
                methods.get(i),
                p[1],
                outcome.typeOne,
                i == 0 ? p[7] : Double.NaN,
                runs / 1e4);
      }
      findings.row(row);
    }
  }

  /**
   * The published runs divide the plug-in's sum by t - 1, where the paper's text and we divide by
   * t.
   */
  private void plugIn() {
    findings.table(
        "Learnt alternative at alpha 0.05",
        "delta",
        "n boosted",
        "n unboosted",
        "n unboosted, dividing by t - 1",
        "published n boosted");
    Axes axes =
        new Axes(
            "plug-in",
            "Learnt alternative (published runs divide by t - 1)",
            "delta",
            "mean sample size");
    Sprt test = Sprt.gaussian(0, Alternative.greater(), 1);
    for (double[] p : published("plugin")) {
      Estimate boosted = simulate(test, p[0]).n;
      Estimate plain = simulate(test.method(Method.UNBOOSTED), p[0]).n;
      plots.add(axes, "boosted", p[0], boosted.mean(), p[1]);
      plots.add(axes, "unboosted", p[0], plain.mean(), p[2]);
      Estimate theirWay = Estimate.of(runs, seed -> dividingByOneLess(seed, p[0]));
      findings.row(
          p[0],
          boosted,
          plain,
          findings.beside(
              "plug-in at " + p[0], theirWay, p[2], theirWay.error() * Math.sqrt(runs / 1e4)),
          p[1]);
    }
  }

  private static double dividingByOneLess(int seed, double delta) {
    RandomGenerator random = new SplittableRandom(seed);
    double sum = 0;
    double logRatio = 0;
    int t = 0;
    for (; logRatio < Math.log(20); t++) {
      double guess = t == 0 ? 0 : Math.max(0, sum / t);
      double x = delta + random.nextGaussian();
      logRatio += guess * (x - guess / 2);
      sum += x;
    }
    return t;
  }

  private void population() {
    findings.table(
        "Without replacement, share 0.5 against 0.55 at alpha 0.01",
        "size",
        "n boosted",
        "n unboosted");
    Axes axes =
        new Axes("population", "Without replacement", "population size", "mean sample size");
    for (double[] p : published("population")) {
      int size = (int) p[0];
      List<Object> row = new ArrayList<>(List.of(size));
      for (Method method : List.of(Method.BOOSTED, Method.UNBOOSTED)) {
        Runner runner = new Runner(Population.of(size, 0.5, 0.55).alpha(0.01).method(method));
        Estimate n =
            Estimate.of(
                runs / 4,
                seed -> {
                  long[] ones = {Math.round(0.55 * size)};
                  return (double)
                      runner
                          .first(
                              seed,
                              size,
                              (random, index, observation) -> {
                                observation.value(random.nextLong(size - index) < ones[0] ? 1 : 0);
                                ones[0] -= (long) observation.value();
                              })
                          .n();
                });
        row.add(cell(axes, method, size, n, p[row.size()], runs / 4e3));
      }
      findings.row(row.toArray());
    }
  }
}
