package io.github.flinksprt.job.simulate;

import io.github.flinksprt.Observation;
import io.github.flinksprt.Scorecard;
import io.github.flinksprt.internal.EvaluatorInternals;
import io.github.flinksprt.internal.ExperimentPlan;
import io.github.flinksprt.internal.Hashes;
import io.github.flinksprt.internal.UnitParts;
import io.github.flinksprt.internal.VerdictRule;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Plays one experiment on drawn units, until one treatment has its verdict. It gives the rule the
 * rows that the engine would, in the same order.
 */
final class VerdictRun {
  static final double DAY = 86_400_000;

  /** What a run has in place of a verdict if it was cut off. */
  static final String OPEN = "open";

  /** Without periods, it notes what ship waits for each time that the units have grown so. */
  private static final double GROWTH = 1.25;

  /**
   * What all runs of an experiment share.
   *
   * @param treatment the one whose verdict is reported
   */
  record Setting(
      ExperimentPlan plan,
      boolean timed,
      List<DrawnMetric> metrics,
      String treatment,
      double unitsPerDay) {
    /** The milliseconds between rows of totals. */
    long rowsEvery() {
      long every = Math.min(3_600_000, Math.max(1, plan.maxDuration() / 100));
      return plan.decideEvery() > 0 ? Math.min(every, plan.decideEvery()) : every;
    }
  }

  /**
   * How a run has ended.
   *
   * @param awaited the guardrails that were open when last nothing else kept it from shipping
   */
  record Outcome(String verdict, double days, long units, List<String> awaited) {}

  private final Setting setting;
  private final ScaleModel model;
  private final ExperimentPlan plan;
  private final List<Double> treated;
  private final boolean notesWaits;
  private final long seed;
  private final SplittableRandom random;
  private final VerdictRule rule;
  private final double[] cells;
  private final Observation[] arms;
  private final double[] shares;
  private final int control;
  private final UnitParts parts;

  /** By arm, the row of totals that is being summed. */
  private final UnitParts[] totals;

  private long now;
  private long steps;
  private long exposed;
  private List<String> awaited = List.of();
  private @Nullable String verdict;

  VerdictRun(Setting setting, ScaleModel model, boolean notesWaits, long seed) {
    this.setting = setting;
    this.model = model;
    treated = model.treated();
    this.notesWaits = notesWaits;
    this.seed = seed;
    plan = model.plan();
    random = new SplittableRandom(Hashes.mix(seed, "data"));
    rule = EvaluatorInternals.get().rule(plan, plan.arms());
    cells = rule.start(0);
    shares = plan.arms().shares().values().stream().mapToDouble(share -> share).toArray();
    List<String> names = plan.arms().names();
    arms =
        names.stream()
            .map(arm -> new Observation().arm(arm).split(shares))
            .toArray(Observation[]::new);
    control = names.indexOf(plan.arms().control());
    parts = new UnitParts(treated.size());
    totals = new UnitParts[arms.length];
    Arrays.setAll(totals, any -> new UnitParts(treated.size()));
  }

  /** It is cut off after so many real units. */
  Outcome play(long horizon) {
    long[] windows = plan.joins() ? plan.windows() : new long[0];
    // By length of window, the units whose window has closed.
    long[] closed = new long[windows.length];
    long nextRows = plan.hasTotals() ? setting.rowsEvery() : Long.MAX_VALUE;
    double nextNote = notesWaits && plan.decideEvery() == 0 ? 100 : Double.POSITIVE_INFINITY;
    while (verdict == null && realUnits(exposed) < (double) horizon) {
      int first = -1;
      now = Math.min(nextRows, timeOf(exposed));
      for (int i = 0; i < windows.length; i++) {
        if (closed[i] < exposed && timeOf(closed[i]) + windows[i] <= now) {
          first = i;
          now = timeOf(closed[i]) + windows[i];
        }
      }
      if (setting.timed() && rule.nextDue(cells) <= now) {
        now = rule.nextDue(cells);
        conclude(rule.advance(cells, entropy()));
        noteWaits();
      } else if (first >= 0) {
        long unit = closed[first]++;
        take(armOf(unit), draw(armOf(unit), windows[first]).exposedAt(timeOf(unit)));
      } else if (now == nextRows) {
        sendTotals();
        nextRows += setting.rowsEvery();
      } else {
        expose(armOf(exposed++));
      }
      if ((double) exposed >= nextNote) {
        nextNote *= GROWTH;
        noteWaits();
      }
    }
    noteWaits();
    return new Outcome(
        verdict == null ? OPEN : verdict,
        (double) now / DAY,
        Math.round(realUnits(exposed)),
        awaited);
  }

  /** Those before the launch are not scaled, so that it comes when it really would. */
  private double realUnits(long units) {
    return (double) Math.min(units, ExperimentPlan.LAUNCH_EXPOSURE)
        + (double) Math.max(0, units - ExperimentPlan.LAUNCH_EXPOSURE) * model.scale();
  }

  private long timeOf(long unit) {
    return (long) (realUnits(unit) * DAY / setting.unitsPerDay());
  }

  /** By a hash, so that no unit need be kept until its windows close. */
  private int armOf(long unit) {
    double u = Hashes.uniform(Hashes.mix(seed, unit), 0);
    int arm = 0;
    while (arm < shares.length - 1 && u >= shares[arm]) {
      u -= shares[arm++];
    }
    return arm;
  }

  private long entropy() {
    return Hashes.entropy(~seed, ++steps);
  }

  /** The metrics that have this window. */
  private UnitParts draw(int arm, long window) {
    parts.clear();
    for (int i = 0; i < treated.size(); i++) {
      DrawnMetric metric = model.metrics().get(i);
      if (metric.plan.window() == window) {
        metric.draw(random, arm == control ? metric.baseline : treated.get(i), parts, i);
      }
    }
    return parts;
  }

  private void expose(int arm) {
    if (!plan.hasTotals()) {
      take(arm, (plan.joins() ? parts.clear() : draw(arm, 0)).exposure(true));
      return;
    }
    draw(arm, 0);
    UnitParts row = totals[arm];
    for (int i = 0; i < treated.size(); i++) {
      row.value(i, parts.value(i) + (row.isExposure() ? row.value(i) : 0))
          .per(i, 1 + (row.isExposure() ? row.per(i) : 0));
    }
    row.exposure(true);
  }

  private void sendTotals() {
    for (int arm = 0; arm < arms.length; arm++) {
      if (totals[arm].isExposure()) {
        take(arm, totals[arm]);
        totals[arm].clear();
      }
    }
  }

  private void take(int arm, UnitParts row) {
    conclude(rule.take(cells, arms[arm], row, now, entropy()));
  }

  private void conclude(List<Scorecard> verdicts) {
    for (Scorecard card : verdicts) {
      if (card.arm().equals(setting.treatment())) {
        verdict = card.verdict().orElseThrow();
      }
    }
  }

  private void noteWaits() {
    if (!notesWaits || verdict != null) {
      return;
    }
    conclude(rule.review(cells));
    for (Scorecard card : rule.open(cells)) {
      if (card.arm().equals(setting.treatment())
          && (plan.goals() == 0
              || card.metrics().stream().anyMatch(line -> line.status().equals("better")))) {
        awaited =
            card.metrics().stream()
                .filter(line -> line.role().equals("guardrail") && line.status().equals("open"))
                .map(Scorecard.Line::name)
                .toList();
      }
    }
  }
}
