package io.github.flinksprt.web.page;

import com.fasterxml.jackson.core.JsonGenerator;
import io.github.flinksprt.formats.output.JsonWriter;
import io.github.flinksprt.monitors.kinds.ExperimentConfig;
import io.github.flinksprt.monitors.kinds.Targets;
import java.io.IOException;

/** What the pages know of a whole experiment, beside its events. */
public final class Experiments {
  private Experiments() {}

  public static boolean needsAttention(String verdict) {
    return verdict.equals("roll-back") || verdict.equals("broken");
  }

  /** Writes the fields of a monitor, and the plan that its scorecards are read against. */
  public static void describe(JsonGenerator json, ExperimentConfig experiment) throws IOException {
    Targets plan = Targets.of(experiment);
    json.writeStringField("name", experiment.name());
    json.writeStringField("description", experiment.experiment().describe());
    json.writeStringField("shows", "scorecard");
    json.writeObjectFieldStart("settings");
    json.writeStringField("test", "experiment");
    json.writeStringField("arm", experiment.inputs().arm());
    if (experiment.inputs().unit() != null) {
      json.writeStringField("unit", experiment.inputs().unit());
    }
    json.writeEndObject();
    json.writeObjectFieldStart("plan");
    json.writeNumberField("alpha", plan.alpha());
    json.writeNumberField("beta", plan.beta());
    json.writeNumberField("decideEvery", plan.decideEvery());
    json.writeBooleanField("reportsProgress", plan.reportsProgress());
    json.writeNumberField("treatments", plan.treatments());
    json.writeArrayFieldStart("overrides");
    for (String key : plan.overrides().keySet()) {
      json.writeStartObject();
      json.writeStringField("key", key);
      json.writeNumberField("treatments", plan.treatmentsOf(key));
      json.writeEndObject();
    }
    json.writeEndArray();
    json.writeArrayFieldStart("metrics");
    for (Targets.Target metric : plan.metrics()) {
      describe(json, metric);
    }
    json.writeEndArray();
    json.writeEndObject();
  }

  private static void describe(JsonGenerator json, Targets.Target metric) throws IOException {
    json.writeStartObject();
    json.writeStringField("name", metric.name());
    json.writeStringField("role", metric.goal() ? "goal" : "guardrail");
    json.writeBooleanField("lowerIsBetter", metric.lowerIsBetter());
    json.writeNumberField("size", metric.size());
    json.writeBooleanField("absolute", metric.absolute());
    JsonWriter.number(json, "cap", metric.cap());
    JsonWriter.number(json, "quantile", metric.quantile());
    json.writeBooleanField("ratio", metric.ratio());
    json.writeNumberField("window", metric.window());
    json.writeEndObject();
  }
}
