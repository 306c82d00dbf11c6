package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.engine.JoinFunction;
import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.ExperimentMonitor;
import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.job.metrics.RunMetrics;
import java.util.Arrays;
import java.util.List;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.CheckpointListener;
import org.jspecify.annotations.Nullable;

/**
 * Joins the records of the job's experiments by unit, and makes a dead letter of each that it
 * refuses.
 */
final class ExperimentsJoin extends JoinFunction implements CheckpointListener {
  private static final long serialVersionUID = 1;

  private transient MonitorHealth[] health;
  private transient LongCounter refused;

  ExperimentsJoin(List<ExperimentMonitor> monitors, long idHorizon) {
    super(monitors, idHorizon);
  }

  @Override
  public void open(OpenContext context) {
    super.open(context);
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

  @Override
  public void notifyCheckpointComplete(long checkpoint) {
    Arrays.stream(health).forEach(MonitorHealth::warnIfManyAreRefused);
  }
}
