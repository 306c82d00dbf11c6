package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.internal.KeyedTests;
import io.github.flinksprt.flink.internal.Plan;
import io.github.flinksprt.flink.internal.Row;
import java.time.Instant;
import org.apache.flink.api.common.accumulators.LongCounter;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** The library's keyed tests, on rows that are already parsed. */
final class MonitorsFunction extends KeyedProcessFunction<String, Row, Decision> {
  static final String LATE = "sprt.late";

  private static final long serialVersionUID = 1;

  private final Plan plan;
  private transient KeyedTests tests;
  private transient LongCounter late;

  MonitorsFunction(Plan plan) {
    this.plan = plan;
  }

  @Override
  public void open(OpenContext context) {
    tests = new KeyedTests(plan, getRuntimeContext());
    late = getRuntimeContext().getLongCounter(LATE);
  }

  @Override
  public void processElement(Row row, Context context, Collector<Decision> out) throws Exception {
    if (!tests.accept(row, context, out)) {
      late.add(1);
      context.output(
          Pipeline.DEAD_LETTERS,
          row.asDeadLetter(
              "late: its key has already been tested past "
                  + Instant.ofEpochMilli(row.time)
                  + "; a longer max-delay would wait for it"));
    }
  }

  @Override
  public void onTimer(long timestamp, OnTimerContext context, Collector<Decision> out)
      throws Exception {
    tests.onTimer(timestamp, context, out);
  }
}
