package io.github.flinksprt.web.page;

import io.github.flinksprt.monitors.MonitorConfig;
import io.github.flinksprt.monitors.kinds.Chart;
import io.github.flinksprt.monitors.kinds.Targets;
import io.github.flinksprt.monitors.text.Text;

/**
 * Puts a monitor's rejections, ships or alarms beside the number that chance alone gives on all
 * keys.
 */
public final class Chance {
  private Chance() {}

  /**
   * {@code tests} counts each run once for every treatment, among which an experiment shares alpha.
   */
  public static String ofRejections(MonitorConfig monitor, long rejections, long tests) {
    int treatments =
        monitor.chart().shows() == Chart.Shows.LIFT ? monitor.test().arms().size() - 1 : 1;
    return ofRuns(
        rejections, "rejection", (tests + treatments - 1) / treatments, monitor.levels().alpha());
  }

  /** In {@code runs}, each treatment counts by its share of its key's alpha. */
  public static String ofShips(Targets experiment, long ships, double runs) {
    // Shares such as thirds may add up to a hair more than a whole run.
    return ofRuns(ships, "ship", (long) Math.ceil(runs - 1e-4), experiment.alpha());
  }

  private static String ofRuns(long found, String noun, long runs, double alpha) {
    return beside(found, noun, (double) runs * alpha)
        + " ("
        + counted(runs, "run")
        + " at alpha "
        + Text.threeDigits(alpha)
        + ").";
  }

  public static String ofAlarms(long alarms, double promised) {
    return beside(alarms, "alarm", promised) + ".";
  }

  /** The count alone, such as "1 alarm". */
  public static String counted(long count, String noun) {
    return Text.count(count) + " " + noun + (count == 1 ? "" : "s");
  }

  private static String beside(long found, String noun, double expected) {
    return counted(found, noun)
        + (expected <= (double) found ? ", of which up to " : ", where up to ")
        + (expected < 1000 ? Text.threeDigits(expected) : Text.count(Math.round(expected)))
        + " are expected by chance";
  }
}
