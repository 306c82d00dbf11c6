package io.github.flinksprt.web.watch;

import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.ErrorLevels;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Targets;
import io.github.flinksprt.web.page.Chance;
import java.util.List;

/**
 * A test's rejections, ships or alarms, with how long its events show that it was exposed to
 * chance.
 *
 * @param run with {@code seen} and {@code time}, the furthest that its events have reached
 */
record Tally(
    long found, long runs, long observations, long millis, long run, long seen, long time) {
  private static final String NEEDS_PROGRESS =
      ". To tell how many are expected by chance, this page needs events from progress-every.";
  private static final String UNREPORTED = " Tests that have not reported would add to that.";

  static final Tally EMPTY = new Tally(0, 0, 0, 0, 0, 0, EventTime.NONE);

  /** What a replay repeats adds nothing. {@code fresh} is whether the event is a new decision. */
  Tally with(Event event, boolean fresh) {
    boolean finds =
        event.type() == EventType.REJECT
            || event.type() == EventType.ALARM
            || event.verdict().equals("ship");
    long more = found + (fresh && finds ? 1 : 0);
    long now = event.time();
    long itsRun = event.run();
    if (event.type() == EventType.RECOVERED || (now != EventTime.NONE && now < time)) {
      return new Tally(more, runs, observations, millis, run, seen, time);
    } else if (runs > 0 && event.seen() >= seen) {
      return new Tally(
          more,
          runs + Math.max(0, itsRun - run),
          observations + event.seen() - seen,
          millis + (now == EventTime.NONE || time == EventTime.NONE ? 0 : now - time),
          itsRun,
          event.seen(),
          Math.max(now, time));
    } else if (runs == 0 || now > time || (event.isScorecard() && itsRun > run)) {
      // It is new here, back after expiry, or begun anew. How its earlier runs ended is not known.
      return new Tally(
          more,
          runs + 1,
          observations + event.fields().path("n").asLong(),
          millis,
          itsRun,
          event.seen(),
          now);
    }
    return new Tally(more, runs, observations, millis, run, seen, time);
  }

  /** Of all the tests of a monitor. It is empty if none has rejected or alarmed. */
  static String sentence(MonitorConfig monitor, List<Tally> all) {
    long found = all.stream().mapToLong(Tally::found).sum();
    if (found == 0) {
      return "";
    }
    ErrorLevels levels = monitor.levels();
    double exposure =
        !levels.watches()
            ? all.stream().mapToDouble(Tally::runs).sum()
            : Double.isNaN(levels.falseAlarmEvery())
                ? all.stream().mapToDouble(Tally::millis).sum() / (double) levels.falseAlarmMillis()
                : all.stream().mapToDouble(Tally::observations).sum() / levels.falseAlarmEvery();
    // Without progress the page sees only the tests that have decided, which are no fair sample.
    if (!monitor.written().containsKey("progress-every") || exposure == 0) {
      return Chance.counted(found, levels.watches() ? "alarm" : "rejection") + NEEDS_PROGRESS;
    }
    return (levels.watches()
            ? Chance.ofAlarms(found, exposure)
            : Chance.ofRejections(monitor, found, (long) exposure))
        + UNREPORTED;
  }

  /** Of a whole experiment, whose treatments are among those. It is empty if none has shipped. */
  static String sentence(ExperimentConfig experiment, List<Standing> treatments) {
    Targets targets = Targets.of(experiment);
    long ships = 0;
    double runs = 0;
    for (Standing standing : treatments) {
      if (standing.test().monitor().equals(experiment.name())) {
        ships += standing.tally().found;
        runs += (double) standing.tally().runs / targets.treatmentsOf(standing.test().key());
      }
    }
    if (ships == 0) {
      return "";
    }
    return targets.reportsProgress()
        ? Chance.ofShips(targets, ships, runs) + UNREPORTED
        : Chance.counted(ships, "ship") + NEEDS_PROGRESS;
  }
}
