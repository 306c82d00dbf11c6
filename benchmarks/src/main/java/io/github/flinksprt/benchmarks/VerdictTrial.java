package io.github.flinksprt.benchmarks;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.Experiment;
import io.github.flinksprt.Observation;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.engine.spi.VerdictRules;
import io.github.flinksprt.flink.internal.prepare.UnitHistory;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.VerdictRule;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;

/** One seeded run of a whole experiment, through the engine's join and its rule. */
final class VerdictTrial {
  /** The experiment that is judged. Units may be in others too. */
  static final String KEY = "judged";

  private record Row(Reading reading, long time) {}

  final RandomGenerator random;
  final List<Scorecard> verdicts = new ArrayList<>();

  /** When the last verdict came. */
  long decidedAt;

  private final int seed;
  private final int metrics;
  private final VerdictRule rule;
  private final UnitHistory history;
  private final List<Row> joined = new ArrayList<>();
  private double[] cells = {};
  private long steps;
  private boolean hasUnit;

  VerdictTrial(Experiment experiment, int seed) {
    this.seed = seed;
    random = new SplittableRandom(seed);
    ExperimentMonitor monitor =
        new ExperimentMonitor("", "", ExperimentMonitor.planOf(experiment), "", true, 0);
    metrics = monitor.plan().metrics().size();
    rule = new VerdictRules(monitor).of(KEY).rule();
    history =
        new UnitHistory(
            monitor,
            (count, amount) -> {},
            (key, reading, time) -> {
              if (key.equals(KEY)) {
                joined.add(new Row(reading, time));
              }
            });
  }

  boolean isOpen() {
    return cells.length == 0 || !rule.isFinished(cells);
  }

  boolean gave(String verdict) {
    return verdicts.stream().anyMatch(card -> card.verdict().orElseThrow().equals(verdict));
  }

  int coin(double chance) {
    return random.nextDouble() < chance ? 1 : 0;
  }

  /** The values of the metrics, in their order. */
  UnitParts parts(double... values) {
    UnitParts parts = new UnitParts(metrics);
    for (int i = 0; i < values.length; i++) {
      parts.value(i, values[i]);
    }
    return parts;
  }

  /** A record that is a unit by itself. They come in the order of time. */
  void record(Observation arm, UnitParts parts, long time) {
    take(arm, parts.exposure(true), time);
  }

  private void take(Observation arm, UnitParts parts, long time) {
    cells = cells.length == 0 ? rule.start(time) : cells;
    passTime(time);
    if (isOpen()) {
      note(rule.take(cells, arm, parts, time, Hashes.entropy(seed, ++steps)), time);
    }
  }

  void passTime(long time) {
    while (isOpen() && rule.nextDue(cells) <= time) {
      long due = rule.nextDue(cells);
      note(rule.advance(cells, Hashes.entropy(seed, ++steps)), due);
    }
  }

  private void note(List<Scorecard> cards, long time) {
    if (!cards.isEmpty()) {
      verdicts.addAll(cards);
      decidedAt = time;
    }
  }

  /** Begins the next unit, whose exposures and outcomes follow in the order of time. */
  void nextUnit() {
    try {
      if (hasUnit) {
        history.advanceTo(Long.MAX_VALUE - 1);
      }
      hasUnit = true;
      history.load("", null);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  void expose(String key, String arm, long time) {
    try {
      history.advanceTo(time);
      history.assign(
          key, Reading.of(0, new Observation().arm(arm), "", parts().exposure(true)), time);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  void outcome(long time, double... values) {
    try {
      history.advanceTo(time);
      history.add(parts(values), time);
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  /** Gives the rule all that the join has given by that time. */
  void judgeUnits(long end) {
    nextUnit();
    joined.sort(Comparator.comparingLong(Row::time));
    for (Row row : joined) {
      if (row.time <= end) {
        take(
            requireNonNull(row.reading.observation()),
            requireNonNull(row.reading.parts()),
            row.time);
      }
    }
    passTime(end);
  }
}
