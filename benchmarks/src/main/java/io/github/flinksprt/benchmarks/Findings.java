package io.github.flinksprt.benchmarks;

import io.github.flinksprt.internal.Checks;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** Markdown tables of figures, and the targets that they miss by more than chance explains. */
final class Findings {
  /** Standard errors by which a figure may miss. Hundreds of figures are checked in one run. */
  private static final double CHANCE = 4;

  private final StringBuilder text = new StringBuilder();
  private final List<String> misses = new ArrayList<>();

  void table(String title, String... columns) {
    text.append("\n### ").append(title).append("\n\n");
    row((Object[]) columns);
    text.append("| --- ".repeat(columns.length)).append("|\n");
  }

  void row(Object... cells) {
    text.append(
        Arrays.stream(cells)
            .map(cell -> cell instanceof Double number ? Checks.show(number) : cell.toString())
            .collect(Collectors.joining(" | ", "| ", " |\n")));
  }

  /** Adds a row of what, measured and target. */
  void atMost(String what, Estimate measured, double target) {
    row(what, measured, "at most " + Checks.show(target));
    expect(measured.mean() - CHANCE * measured.error() <= target, what + " is " + measured);
  }

  void atLeast(String what, Estimate measured, double target) {
    row(what, measured, "at least " + Checks.show(target));
    expect(measured.mean() + CHANCE * measured.error() >= target, what + " is " + measured);
  }

  /**
   * Compares with a target that is known to within {@code error}, and returns the pair as a cell.
   */
  String beside(String what, Estimate measured, double target, double error) {
    expect(
        Math.abs(measured.mean() - target) <= CHANCE * Math.hypot(measured.error(), error),
        what + " is " + measured + ", not " + target);
    return measured
        + " ("
        + Checks.show(new BigDecimal(target, new MathContext(4)).doubleValue())
        + ")";
  }

  void expect(boolean met, String otherwise) {
    if (!met) {
      misses.add(otherwise);
    }
  }

  List<String> misses() {
    return misses;
  }

  @Override
  public String toString() {
    return text + misses.stream().map(miss -> "\nMISSED: " + miss).collect(Collectors.joining());
  }
}
