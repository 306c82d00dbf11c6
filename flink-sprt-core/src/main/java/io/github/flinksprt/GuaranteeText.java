package io.github.flinksprt;

import io.github.flinksprt.internal.Checks;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The sentences about guarantees that several tests share. */
final class GuaranteeText {
  private GuaranteeText() {}

  static String percent(double share) {
    return Checks.show(100 * share) + "%";
  }

  static List<String> guarantee(Settings settings, String... hypotheses) {
    List<String> lines = new ArrayList<>(List.of(hypotheses));
    if (settings.approximate()) {
      lines.add(
          "Guarantees nothing: method "
              + settings.method.name().toLowerCase(Locale.ROOT)
              + " uses approximate thresholds, so its error rates may exceed those asked for (alpha"
              + " "
              + Checks.show(settings.alpha())
              + (settings.hasBeta() ? ", beta " + Checks.show(settings.beta) : "")
              + ").");
      return lines;
    }
    if (settings.watches()) {
      lines.add(
          "Watches for ever. While H0 holds, a key has on average at least "
              + Checks.show(settings.falseAlarmEvery)
              + " observations per false alarm.");
    } else {
      lines.add(
          "If H0 holds, the chance of ever rejecting it is at most "
              + percent(settings.alpha())
              + " per key and run, however often you look.");
    }
    if (settings.hasBeta()) {
      lines.add(
          "If H1 holds, the chance of a futility stop is at most " + percent(settings.beta) + ".");
    }
    if (settings.hasFutilityLevel()) {
      lines.add(
          "Stops for futility when the "
              + (settings.futilityMoves ? "unboosted " : "")
              + "e-value falls to "
              + Checks.show(settings.futilityAt)
              + (settings.randomize ? ", or then rejects by a random draw" : "")
              + ". The chance of missing a true H1 is not bounded.");
    }
    return lines;
  }

  static List<String> ending(Settings settings) {
    List<String> lines = new ArrayList<>();
    if (settings.method == Method.UNBOOSTED) {
      lines.add("Not boosted: the same guarantee, with more observations.");
    }
    if (settings.method == Method.OPTIMAL) {
      lines.add(
          "Its thresholds are solved for these two error rates, and certified."
              + (settings.randomize ? " Each run may draw between two neighbouring ones." : ""));
    }
    if (settings.quiet > 0) {
      lines.add(
          "After an alarm, stays silent until "
              + settings.quiet
              + " observations pass without one.");
    }
    if (settings.maxSamples != Long.MAX_VALUE) {
      lines.add("Ends as INCONCLUSIVE after " + settings.maxSamples + " observations.");
    }
    if (settings.restart && !settings.watches()) {
      lines.add(
          "Starts a new run after each decision. Each run has its own alpha, so errors add up over"
              + " runs.");
    }
    return lines;
  }
}
