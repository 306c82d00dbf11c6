package io.github.flinksprt.internal.anomaly;

import java.time.Duration;

/**
 * Forecasts a key's next value. It mixes a slow and a fast running mean with the profiles of the
 * day and of the week, each by the inverse square of its recent mean absolute error. The profiles
 * add the running mean of their own error, and so follow a change of level.
 */
final class Forecaster {
  // The four forecasts.
  private static final int SLOW = 0;
  private static final int FAST = 1;
  private static final int DAY = 2;
  private static final int WEEK = 3;
  private static final int FORECASTS = 4;

  /** A fifth running mean, which forecasts nothing but says where the key has long been. */
  private static final int LONG_RUN = 4;

  private static final int MEANS = 5;

  /** By running mean, about how many values it spans. */
  private static final double[] MEMORY = {30, 4, 30, 30, 3000};

  private static final double ERROR_MEMORY = 300;

  /** A profile has no weight until its error is known from so many values. */
  private static final int TRIAL = 12;

  /** An incident that lasts for more values than this is the new normal. */
  private static final int LONGEST_INCIDENT = 300;

  /**
   * An incident that has dragged the forecast this many times further than a large error is
   * unlearnt when it ends.
   */
  private static final double VAST = 5;

  // The cells.
  private static final int RUNNING = 0;
  private static final int BEFORE_INCIDENT = RUNNING + MEANS;
  private static final int ERRORS = BEFORE_INCIDENT + MEANS;
  private static final int ERROR_COUNTS = ERRORS + FORECASTS;
  private static final int COUNT = ERROR_COUNTS + FORECASTS;
  private static final int COUNT_SINCE_GAP = COUNT + 1;

  /** For how many more values the incident may end; negative if it went downwards, 0 for none. */
  private static final int INCIDENT = COUNT_SINCE_GAP + 1;

  private static final int INCIDENT_SIZE = INCIDENT + 1;
  private static final int PROFILES = INCIDENT_SIZE + 1;

  private final int at;
  private final SeasonalProfile day;
  private final SeasonalProfile week;

  /** By forecast, what its running mean is added to for the present value. NaN if it has none. */
  private final double[] bases = new double[FORECASTS];

  private boolean recovering;

  /** By profile, what it says of the present time, with no regard to the present level. */
  private final double[] usual = new double[FORECASTS];

  Forecaster(int first) {
    at = first;
    day = new SeasonalProfile(first + PROFILES, 288, Duration.ofDays(1).toMillis(), 5);
    week = new SeasonalProfile(day.end(), 336, Duration.ofDays(7).toMillis(), 3);
  }

  /** The index after its last cell. */
  int end() {
    return week.end();
  }

  /**
   * Starts the slow and the fast mean afresh from this value, unless it lies further off than the
   * level can have moved in the gap.
   */
  void restartAfterGap(double[] cells, double x, double plausible) {
    if (Math.abs(x - cells[at + RUNNING + FAST]) > plausible) {
      return;
    }
    cells[at + COUNT_SINCE_GAP] = 0;
    cells[at + RUNNING + SLOW] = x;
    cells[at + RUNNING + FAST] = x;
    cells[at + INCIDENT] = 0;
  }

  /**
   * What was to be expected of {@code x}. That is the mix, unless {@code x} is far from it and near
   * what a profile says: then it has happened at this time before.
   *
   * @param large the least error that counts as an incident
   */
  double expected(double[] cells, double localTime, double step, double x, double large) {
    double fast = cells[at + RUNNING + FAST];
    double ofDay = consult(cells, DAY, localTime, step, x, fast, large);
    double ofWeek =
        consult(
            cells,
            WEEK,
            localTime,
            step,
            x,
            Double.isNaN(bases[DAY]) ? fast : bases[DAY] + cells[at + RUNNING + DAY],
            large);
    double expected = mix(cells);
    if (Math.abs(x - expected) > large / 2) {
      double nearer = Math.abs(x - ofWeek) < Math.abs(x - ofDay) ? ofWeek : ofDay;
      expected = Math.abs(x - nearer) < Math.abs(x - expected) / 2 ? nearer : expected;
    }
    followIncident(cells, x, expected, large);
    return expected;
  }

  /**
   * Sets a profile's base, and returns its forecast. A profile that rests on one cycle may hold an
   * old incident, so it stays out of the mix while it is far from another forecast.
   */
  private double consult(
      double[] cells,
      int forecast,
      double localTime,
      double step,
      double x,
      double other,
      double large) {
    SeasonalProfile profile = forecast == DAY ? day : week;
    double recent = cells[at + RUNNING + FAST];
    double bias = cells[at + RUNNING + forecast];
    profile.moveTo(cells, localTime, step, x, recent);
    double base = profile.forecast(cells, localTime, step, recent);
    bases[forecast] =
        profile.isUnconfirmed() && Math.abs(base + bias - other) > large ? Double.NaN : base;
    usual[forecast] = base;
    return base + bias;
  }

  /** An incident drags the running means with it, so they are saved when one begins. */
  private void followIncident(double[] cells, double x, double expected, double large) {
    double side = Math.signum(cells[at + INCIDENT]);
    recovering = false;
    if (side != 0) {
      cells[at + INCIDENT] -= side;
      int best = best(cells);
      double before = bases[best] + cells[at + BEFORE_INCIDENT + best];
      double back = side * (expected - x);
      recovering = back > 0 && side * (before - x) < back / 2;
      if (recovering && back > VAST * large && Math.abs(x - before) < back / 2) {
        System.arraycopy(cells, at + BEFORE_INCIDENT, cells, at + RUNNING, MEANS);
        cells[at + INCIDENT_SIZE] = 0;
      }
    }
    double size = Math.abs(x - expected);
    boolean sameIncident = side * (x - expected) > 0 && size <= VAST * cells[at + INCIDENT_SIZE];
    if (size > large && !recovering && !sameIncident) {
      System.arraycopy(cells, at + RUNNING, cells, at + BEFORE_INCIDENT, MEANS);
      cells[at + INCIDENT] = Math.copySign(LONGEST_INCIDENT, x - expected);
      cells[at + INCIDENT_SIZE] = size;
    }
  }

  /**
   * Whether the last value's error is mostly a return from a recent incident to where the key was
   * before it.
   */
  boolean isRecovering() {
    return recovering;
  }

  private boolean takesPart(double[] cells, int forecast) {
    return forecast < DAY
        || (!Double.isNaN(bases[forecast]) && cells[at + ERROR_COUNTS + forecast] >= TRIAL);
  }

  /** The forecast with the least recent error. */
  private int best(double[] cells) {
    int best = SLOW;
    for (int i = FAST; i < FORECASTS; i++) {
      if (takesPart(cells, i) && cells[at + ERRORS + i] < cells[at + ERRORS + best]) {
        best = i;
      }
    }
    return best;
  }

  private double mix(double[] cells) {
    double leastError = cells[at + ERRORS + best(cells)];
    // Summing distances from one forecast keeps the mix exact when all agree.
    double slow = cells[at + RUNNING + SLOW];
    double weights = 0;
    double sum = 0;
    for (int i = 0; i < FORECASTS; i++) {
      if (takesPart(cells, i)) {
        double error = cells[at + ERRORS + i];
        double merit = error == leastError ? 1 : leastError / error;
        weights += merit * merit;
        sum += merit * merit * (bases[i] + cells[at + RUNNING + i] - slow);
      }
    }
    return slow + sum / weights;
  }

  /**
   * What this time of day has been like on the last days, with no regard to the present level. NaN
   * until that is known.
   */
  double usualAtThisTime() {
    return usual[DAY];
  }

  /**
   * The lower of what this time of day and of week have been like. NaN until the first is known.
   */
  double leastUsual() {
    return usual[WEEK] < usual[DAY] ? usual[WEEK] : usual[DAY];
  }

  /** The mean of the last few thousand values. */
  double longRunMean(double[] cells) {
    return cells[at + RUNNING + LONG_RUN];
  }

  /** The mean absolute distance of recent values from their running mean. */
  double spread(double[] cells) {
    return cells[at + ERRORS + SLOW];
  }

  /** Whether the level moves enough that the fast mean forecasts better than the slow one. */
  boolean wanders(double[] cells) {
    return cells[at + ERRORS + FAST] < cells[at + ERRORS + SLOW];
  }

  /**
   * Learns from the value that was last given to {@link #expected}.
   *
   * @param largestError a larger error counts as this, so that one wild value does not level the
   *     weights for long
   */
  void learn(double[] cells, double x, double largestError) {
    double count = ++cells[at + COUNT];
    double sinceGap = ++cells[at + COUNT_SINCE_GAP];
    for (int i = 0; i < FORECASTS; i++) {
      if (Double.isNaN(bases[i])) {
        continue;
      }
      if (i >= DAY && cells[at + ERROR_COUNTS + i] == 0) {
        cells[at + ERRORS + i] = spread(cells);
        cells[at + ERROR_COUNTS + i] = 1;
      }
      double error = Math.abs(x - bases[i] - cells[at + RUNNING + i]);
      double errors = ++cells[at + ERROR_COUNTS + i];
      RunningMean.add(
          cells, at + ERRORS + i, Math.min(error, largestError), Math.min(errors, ERROR_MEMORY));
      RunningMean.add(
          cells,
          at + RUNNING + i,
          x - bases[i],
          i < DAY ? Math.min(sinceGap, MEMORY[i]) : MEMORY[i]);
    }
    RunningMean.add(cells, at + RUNNING + LONG_RUN, x, Math.min(count, MEMORY[LONG_RUN]));
    day.add(cells, x);
    week.add(cells, x);
  }
}
