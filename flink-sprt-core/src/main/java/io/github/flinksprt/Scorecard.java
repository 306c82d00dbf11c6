package io.github.flinksprt;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Where one treatment of an {@link Experiment} stands.
 *
 * @param verdict {@code ship}, {@code roll-back}, {@code no-gain}, {@code broken} or {@code
 *     inconclusive}; empty while it is open
 * @param n the units of this arm and the control whose longest window has closed
 * @param seen the exposures of all arms
 * @param metrics the goals, and then the guardrails
 * @param nextLook for an open treatment under {@link Experiment#decideEvery}, when it can next ship
 * @param doubtfulSplit whether it is open or inconclusive and could not ship, because the units, or
 *     those that lack a value, fit the split poorly
 */
public record Scorecard(
    Optional<String> verdict,
    String arm,
    long n,
    long seen,
    List<Line> metrics,
    Optional<Instant> nextLook,
    boolean doubtfulSplit) {
  public Scorecard {
    metrics = List.copyOf(metrics);
  }

  /**
   * One metric. Its bounds are those that the verdict uses, and hold its estimate. A number that is
   * unknown or not finite is empty.
   *
   * @param role {@code goal} or {@code guardrail}
   * @param status for a goal {@code better}, {@code worse}, {@code no-gain} or {@code open}; for a
   *     guardrail {@code safe}, {@code worse} or {@code open}
   * @param absolute whether the numbers are differences, and not relative lifts
   * @param arms the control, and then the treatment
   */
  public record Line(
      String name,
      String role,
      String status,
      boolean absolute,
      OptionalDouble estimate,
      OptionalDouble lower,
      OptionalDouble upper,
      List<Result.Arm> arms) {
    public Line {
      arms = List.copyOf(arms);
    }
  }
}
