package io.github.flinksprt.examples;

import io.github.flinksprt.SequentialTest;
import io.github.flinksprt.Sprt;
import io.github.flinksprt.flink.Decision;
import io.github.flinksprt.flink.SprtFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;

/** The library in a DataStream program: which scales read high? */
public final class BiasedScales {
  public record Reading(String sensor, double value) {}

  private BiasedScales() {}

  public static void main(String[] args) throws Exception {
    StreamExecutionEnvironment env =
        StreamExecutionEnvironment.getExecutionEnvironment(
            Configuration.fromMap(
                Map.of("rest.bind-address", "127.0.0.1", "jobmanager.bind-host", "127.0.0.1")));
    Random random = new Random(0);
    List<Reading> data = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      data.add(new Reading("true", random.nextGaussian()));
      data.add(new Reading("heavy", 1 + random.nextGaussian()));
    }
    DataStream<Reading> readings = env.fromData(data);

    SequentialTest test = Sprt.gaussian(0, 0.5, 1).alpha(0.05).beta(0.2);
    DataStream<Decision> decisions =
        readings.keyBy(Reading::sensor).process(SprtFunction.of(test, Reading::value)).uid("bias");

    decisions.print();
    env.execute("biased scales");
  }
}
