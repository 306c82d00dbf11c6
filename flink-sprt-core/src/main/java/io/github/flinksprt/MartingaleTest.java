package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.boost.Booster;
import io.github.flinksprt.internal.boost.Boundary;
import io.github.flinksprt.internal.boost.Law;
import io.github.flinksprt.internal.kernel.Bet;
import io.github.flinksprt.internal.kernel.Kernel;
import io.github.flinksprt.internal.kernel.MartingaleKernel;
import io.github.flinksprt.internal.kernel.Rule;
import io.github.flinksprt.internal.kernel.StakingRule;
import io.github.flinksprt.internal.kernel.ThresholdRule;
import java.time.Duration;

/**
 * A test made of one supermartingale, which can also stop at a futility level or watch for ever.
 *
 * @param <T> the test's own class
 */
public abstract class MartingaleTest<T extends MartingaleTest<T>> extends Configurable<T> {
  private static final long serialVersionUID = 1;

  MartingaleTest(Settings settings) {
    super(settings);
  }

  /**
   * Stops for futility when the e-value falls to {@code level}, in (0, 1). The stop is paid back in
   * larger boosts. It bounds no type II error.
   */
  public final T futilityAt(double level) {
    return futility(level, false);
  }

  /**
   * Stops for futility where the unboosted e-value falls to {@code level}, in (0, 1). The test then
   * never stops later than the unboosted one, and rejects whenever that does.
   */
  public final T movingFutilityAt(double level) {
    return futility(level, true);
  }

  private T futility(double level, boolean moves) {
    return with(
        s -> {
          s.futilityAt = Checks.probability("futility-at", level);
          s.futilityMoves = moves;
        });
  }

  /**
   * With {@link #futilityAt} and discrete data, turns some futility stops into rejections, by a
   * seeded draw, so that all of alpha is used. With {@link Method#OPTIMAL} it uses all of beta too.
   * An unboosted test has no such draw.
   */
  public final T randomize() {
    return with(s -> s.randomize = true);
  }

  /**
   * Instead of alpha: watches for ever by the Shiryaev-Roberts rule, with at least this many
   * observations per false alarm on average. After an {@code ALARM} it starts again by itself.
   */
  public final T falseAlarmEvery(double observations) {
    return with(s -> s.falseAlarmEvery = Checks.falseAlarmEvery(observations));
  }

  /**
   * The same as a time per false alarm, for a test that takes one observation per {@code period}.
   */
  public final T falseAlarmEvery(Duration time, Duration period) {
    require(time.compareTo(period) > 0, "false-alarm-every must be longer than every");
    return falseAlarmEvery((double) time.toMillis() / (double) period.toMillis());
  }

  /** After an alarm, stays silent until this many observations have passed without one. */
  public final T quiet(long observations) {
    return with(s -> s.quiet = Checks.atLeast("quiet", 0, observations));
  }

  abstract Bet bet();

  @Override
  Kernel kernel(Booster booster) {
    Bet bet = bet();
    if (settings.watches()) {
      return MartingaleKernel.watching(
          bet,
          StakingRule.falseAlarmEvery(settings.falseAlarmEvery, booster, bet, settings.boosted()),
          settings.quiet);
    }
    return new MartingaleKernel(bet, rule(booster, bet));
  }

  /** The rule under {@code alpha}. */
  Rule rule(Booster booster, Bet bet) {
    double alpha = settings.alpha();
    double floor =
        settings.hasBeta() ? settings.beta : settings.hasFutilityLevel() ? settings.futilityAt : 0;
    Law fixed = bet.fixedLaw();
    Boundary boundary;
    if (!settings.boosted()) {
      boundary = Boundary.plain();
    } else if (settings.hasBeta()) {
      boundary = Boundary.bothErrors(booster, fixed);
    } else if (!settings.hasFutilityLevel()) {
      boundary = Boundary.powerOne(booster, fixed);
    } else if (settings.futilityMoves) {
      boundary = Boundary.movingLevel(booster, fixed);
    } else {
      boundary = Boundary.fixedLevel(booster, fixed, -Math.log(alpha) - Math.log(floor));
    }
    return new ThresholdRule(
        boundary, alpha, floor, settings.boosted(), settings.boosted() && settings.randomize);
  }
}
