package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.Observation;
import io.github.flinksprt.monitors.fields.Fields;
import io.github.flinksprt.monitors.fields.NumberColumn;
import io.github.flinksprt.monitors.fields.UnusableException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes the split under which a unit was assigned from the current record, if a field holds it. */
final class SplitBinder {
  /** By arm. */
  private final NumberColumn[] weights;

  SplitBinder(@Nullable String field, List<String> arms, Fields fields) {
    weights =
        field == null
            ? new NumberColumn[0]
            : arms.stream()
                .map(arm -> fields.wantNumber(field + "." + arm))
                .toArray(NumberColumn[]::new);
  }

  /** An arm that the record's split leaves out has no share. */
  void read(Observation into) throws UnusableException {
    if (weights.length == 0) {
      return;
    }
    double[] split = new double[weights.length];
    for (int i = 0; i < split.length; i++) {
      double weight = weights[i].read();
      if (!Double.isNaN(weight)) {
        split[i] = weight;
        into.split(split);
      }
    }
  }
}
