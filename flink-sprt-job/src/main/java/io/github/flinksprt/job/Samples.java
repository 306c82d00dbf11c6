package io.github.flinksprt.job;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.assumptions.Assumption;
import io.github.flinksprt.monitors.assumptions.Sample;
import io.github.flinksprt.monitors.text.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The first observations of one monitor or metric, on its first keys. */
final class Samples {
  private static final int MOST_KEYS = 200;

  private final Map<String, Sample> byKey = new LinkedHashMap<>();
  private int room;

  /** It keeps so many observations, of all keys together. */
  Samples(int room) {
    this.room = room;
  }

  void add(String key, Observation observation, long time) {
    if (byKey.size() < MOST_KEYS) {
      byKey.computeIfAbsent(key, any -> new Sample(key, new ArrayList<>()));
    }
    Sample sample = byKey.get(key);
    if (sample != null && sample.size() < Sample.MOST && room > 0) {
      room--;
      sample.observations().add(observation.copy().time(time));
    }
  }

  boolean isEmpty() {
    return byKey.isEmpty();
  }

  private List<Sample> enoughFor(Assumption assumption) {
    return byKey.values().stream().filter(sample -> sample.size() >= assumption.fewest()).toList();
  }

  /** Whether any key has enough observations for any of those. */
  boolean canJudge(List<Assumption> assumptions) {
    return assumptions.stream().anyMatch(assumption -> !enoughFor(assumption).isEmpty());
  }

  /** A warning for each assumption that a key breaks. */
  List<String> violations(List<Assumption> assumptions) {
    List<String> warnings = new ArrayList<>();
    for (Assumption assumption : assumptions) {
      List<Sample> enough = enoughFor(assumption);
      List<String> violations = new ArrayList<>();
      for (Sample sample : enough) {
        String violation = assumption.violation(sample);
        if (violation != null) {
          violations.add("For key " + Text.quote(sample.key()) + ", " + violation + ". ");
        }
      }
      if (!violations.isEmpty()) {
        warnings.add(
            assumption.fault()
                + ", on "
                + violations.size()
                + " of "
                + enough.size()
                + " keys. "
                + violations.get(0)
                + assumption.remedy());
      }
    }
    return warnings;
  }
}
