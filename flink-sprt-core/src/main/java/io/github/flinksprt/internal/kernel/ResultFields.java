package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Result;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a {@link Result}, as a kernel fills them in. NaN and null mark those that the test
 * does not have.
 */
public final class ResultFields {
  public Result.Type type = Result.Type.UNDECIDED;
  public double eValue = Double.NaN;
  public double logEValue = Double.NaN;
  public double pValue = Double.NaN;
  public double statistic = Double.NaN;
  public double estimate = Double.NaN;
  public double lower = Double.NaN;
  public double upper = Double.NaN;
  public double value = Double.NaN;
  public double expected = Double.NaN;

  /** Negative if the test does not have it. */
  public long since = -1;

  public Result.@Nullable Direction direction;
  public @Nullable String arm;
  public @Nullable String reason;
  public List<Result.Arm> arms = List.of();
}
