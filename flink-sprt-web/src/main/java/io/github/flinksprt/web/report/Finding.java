package io.github.flinksprt.web.report;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.web.page.Incident;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/** What has happened to one test, and deserves a line at the top of the report. */
interface Finding extends Incident.Member {
  int MOST_LINES = 8;

  /** Of its first event, or {@link EventTime#NONE}. */
  long time();

  long seen();

  /** Writes the lines that the report starts with: open incidents first, and then the newest. */
  static void writeAll(JsonGenerator json, List<Finding> findings) throws IOException {
    Comparator<Finding> age =
        Comparator.comparingLong(Finding::time).thenComparingLong(Finding::seen);
    List<Incident<Finding>> all =
        Incident.among(findings).stream()
            .sorted(
                Comparator.comparing(Incident<Finding>::state)
                    .thenComparing(incident -> incident.members().get(0), age.reversed()))
            .toList();
    int pressing =
        (int) all.stream().filter(incident -> incident.state() != Incident.State.ENDED).count();
    Incident.writeAll(json, "incidents", Incident.listed(all.subList(0, pressing), MOST_LINES));
    json.writeNumberField("incidentTotal", pressing);
    Incident.writeAll(
        json, "ended", Incident.listed(all.subList(pressing, all.size()), MOST_LINES));
    json.writeNumberField("endedTotal", all.size() - pressing);
  }
}
