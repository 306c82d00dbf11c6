package io.github.flinksprt.flink.internal.prepare;

import static java.util.Objects.requireNonNull;

import io.github.flinksprt.flink.internal.engine.Reading;
import io.github.flinksprt.flink.internal.evaluate.TestRunner;
import java.io.IOException;

/** Tests each reading as it is. */
final class PassThroughPreparer extends Preparer {
  PassThroughPreparer(TestRunner test) {
    super(test);
  }

  @Override
  void accept(Reading reading, long time) throws IOException {
    test.load(time);
    test.observe(requireNonNull(reading.observation()), time);
  }
}
