package io.github.flinksprt.job.pipeline;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.engine.JoinFunction;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.Count;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.metrics.RunMetrics;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.CheckpointListener;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Joins the records of the job's experiments by unit, and makes a dead letter of each that it
 * refuses.
 */
final class ExperimentsJoin extends JoinFunction implements CheckpointListener {
  private static final long serialVersionUID = 1;
  private static final Logger LOG = LoggerFactory.getLogger(ExperimentsJoin.class);

  /** Of exposures and outcomes, before the log says that none has met. */
  private static final long MANY = 10_000;

  private transient MonitorHealth[] health;
  private transient LongCounter refused;

  /** By the name of each monitor that has had any. */
  private transient Map<String, Long> exposures;

  private transient Set<String> warned;

  ExperimentsJoin(List<ExperimentMonitor> monitors, long idHorizon) {
    super(monitors, idHorizon);
  }

  @Override
  public void open(OpenContext context) {
    super.open(context);
    exposures = new HashMap<>();
    warned = new HashSet<>();
    health = MonitorHealth.of(monitors, MonitorHealth.Stage.JOIN, getRuntimeContext());
    refused = getRuntimeContext().getLongCounter(Pipeline.REFUSED_BY_JOIN);
    getRuntimeContext().getMetricGroup().gauge(RunMetrics.REFUSED, refused::getLocalValue);
  }

  @Override
  protected void taken(BoundRecord record, @Nullable String refusal, Context context) {
    Reading reading = record.row.readings[0];
    MonitorHealth monitor = MonitorHealth.find(health, reading, 0);
    if (monitor == null) {
      return;
    }
    monitor.count(reading, refusal);
    if (refusal != null) {
      refused.add(1);
      context.output(
          Pipeline.DEAD_LETTERS,
          DeadLetter.of(record, refusal + ". That is for monitor " + monitor.name));
    }
  }

  /** Exposures count only here, since those that still wait cannot have met an outcome. */
  @Override
  protected void send(String experiment, Reading reading, long time) {
    MonitorHealth monitor = MonitorHealth.find(health, reading, 0);
    if (monitor != null && requireNonNull(reading.parts()).isExposure()) {
      exposures.merge(monitor.name, 1L, Long::sum);
    }
    super.send(experiment, reading, time);
  }

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    Arrays.stream(health).forEach(MonitorHealth::warnIfManyAreRefused);
    for (Map.Entry<String, Long> exposed : exposures.entrySet()) {
      String name = exposed.getKey();
      if (total(Count.JOINED, name) == 0
          && exposed.getValue() + total(Count.OUTSIDE_WINDOWS, name) >= MANY
          && warned.add(name)) {
        LOG.warn(
            "Monitor {}: no outcome has fallen in any unit's window so far. If it stays so, check"
                + " that exposures and outcomes name their units alike, and that outcomes meet each"
                + " 'where'.",
            name);
      }
    }
  }

  private long total(Count count, String monitor) {
    return getRuntimeContext().getLongCounter(count.accumulator(monitor)).getLocalValuePrimitive();
  }
}
