package io.github.flinksprt.benchmarks;

import java.io.IOException;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.functions.KeyedProcessFunction;
import org.apache.flink.util.Collector;

/** The baseline: counts each key's records in keyed state, and emits every thousandth count. */
final class KeyedCounter extends KeyedProcessFunction<String, Tuple2<String, Double>, String> {
  static final TypeInformation<Tuple2<String, Double>> INPUT =
      Types.TUPLE(Types.STRING, Types.DOUBLE);

  private static final long serialVersionUID = 1;

  private transient ValueState<Long> counts;

  @Override
  public void open(OpenContext context) {
    counts = getRuntimeContext().getState(new ValueStateDescriptor<>("count", Types.LONG));
  }

  @Override
  public void processElement(Tuple2<String, Double> record, Context context, Collector<String> out)
      throws IOException {
    Long before = counts.value();
    long count = before == null ? 1 : before + 1;
    counts.update(count);
    if (count % 1000 == 0) {
      out.collect(record.f0 + " " + count);
    }
  }
}
