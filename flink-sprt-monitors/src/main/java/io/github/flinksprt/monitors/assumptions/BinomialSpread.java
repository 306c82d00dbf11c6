package io.github.flinksprt.monitors.assumptions;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Checks that the rates of rows of totals differ from their neighbours' no more than independent
 * trials make them.
 */
public record BinomialSpread() implements Assumption {
  @Override
  public String fault() {
    return "overdispersion";
  }

  @Override
  public int fewest() {
    return 20;
  }

  @Override
  public @Nullable String violation(Sample sample) {
    List<Observation> rows = sample.observations();
    // Without the largest, which may be the one change that the monitor is there to find.
    double[] squares =
        IntStream.range(1, rows.size())
            .mapToDouble(i -> chiSquare(rows.get(i - 1), rows.get(i)))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    double ratio =
        Arrays.stream(squares).limit(Math.max(0, squares.length - 1)).average().orElse(0);
    return ratio > Math.max(1.15, 1 + 8 / Math.sqrt(squares.length))
        ? "the rates vary about " + Text.threeDigits(ratio) + " times as much as binomial ones"
        : null;
  }

  private static double chiSquare(Observation first, Observation second) {
    double rate = (first.value() + second.value()) / (first.trials() + second.trials());
    double step =
        second.value() / second.trials()
            - first.value() / first.trials()
            - (Double.isNaN(first.h0()) ? 0 : second.h0() - first.h0());
    return step * step / (rate * (1 - rate) * (1 / first.trials() + 1 / second.trials()));
  }

  @Override
  public String remedy() {
    return "Ordinary swings will give false decisions. Use test: conformal on the rate, or test:"
        + " anomaly if it has a cycle.";
  }
}
