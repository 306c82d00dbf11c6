package io.github.flinksprt.job.pipeline;

import io.github.flinksprt.engine.spi.Reading;
import io.github.flinksprt.monitors.text.Text;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.flink.api.common.accumulators.Accumulator;

/**
 * Counts by arm the records that an experiment could not use. Even a few bias it if they are one
 * arm's, as refunds or failed requests often are.
 */
final class ArmLosses implements Accumulator<ArmLosses, ArmLosses> {
  private static final long serialVersionUID = 1;

  /** The log of one over the chance that even losses look as uneven as those that are warned of. */
  private static final double SURPRISE = Math.log(1e4);

  private static final int FEWEST_UNPLACED = 10;

  private final List<String> arms;
  private final long[] records;
  private final long[] refused;

  /** The refused records that name no arm. */
  private long unplaced;

  /** The used records whose value is not 0. */
  private long outcomes;

  ArmLosses(List<String> arms) {
    this.arms = arms;
    records = new long[arms.size()];
    refused = new long[arms.size()];
  }

  /** A record in an arm of some other experiment is none of this one's. */
  void count(Reading reading, boolean used) {
    int arm = reading.arm() == null ? -1 : arms.indexOf(reading.arm());
    if (arm >= 0) {
      records[arm]++;
      refused[arm] += used ? 0 : 1;
    }
    unplaced += !used && reading.arm() == null ? 1 : 0;
    outcomes += used && reading.observation() != null && reading.observation().value() != 0 ? 1 : 0;
  }

  long total() {
    return unplaced + Arrays.stream(refused).sum();
  }

  /** A warning if one arm has far more than its share of them, by Chernoff's bound. */
  Optional<String> uneven() {
    long all = Arrays.stream(refused).sum();
    for (int arm = 0; arm < arms.size(); arm++) {
      double has = (double) refused[arm] / (double) all;
      double due = (double) records[arm] / (double) Arrays.stream(records).sum();
      double divergence =
          has * Math.log(has / due) + (has < 1 ? (1 - has) * Math.log((1 - has) / (1 - due)) : 0);
      if (has > due && (double) all * divergence > SURPRISE) {
        return Optional.of(
            Text.count(refused[arm])
                + " of the "
                + Text.count(all)
                + " records that were not used are of arm "
                + Text.quote(arms.get(arm))
                + ", which has "
                + Math.round(100 * due)
                + "% of all records. That biases the comparison, however few they are.");
      }
    }
    return Optional.empty();
  }

  /** A warning if those without an arm could move the result by half a standard error. */
  Optional<String> unplaced() {
    return unplaced >= FEWEST_UNPLACED && (double) unplaced > Math.sqrt((double) outcomes) / 2
        ? Optional.of(
            Text.count(unplaced)
                + " records that were not used name no arm. If they fall unevenly on the arms, they"
                + " are enough to bias the comparison.")
        : Optional.empty();
  }

  /** Adds what a later stage has refused, of records that are counted here already. */
  void addRefusalsOf(ArmLosses later) {
    Arrays.setAll(refused, arm -> refused[arm] + later.refused[arm]);
    unplaced += later.unplaced;
  }

  @Override
  public void add(ArmLosses other) {
    addRefusalsOf(other);
    Arrays.setAll(records, arm -> records[arm] + other.records[arm]);
    outcomes += other.outcomes;
  }

  @Override
  public ArmLosses getLocalValue() {
    return this;
  }

  @Override
  public void resetLocal() {
    Arrays.fill(records, 0);
    Arrays.fill(refused, 0);
    unplaced = 0;
    outcomes = 0;
  }

  @Override
  public void merge(Accumulator<ArmLosses, ArmLosses> other) {
    add(other.getLocalValue());
  }

  @Override
  public ArmLosses clone() {
    ArmLosses copy = new ArmLosses(arms);
    copy.add(this);
    return copy;
  }

  @Override
  public String toString() {
    return Long.toString(total());
  }
}
