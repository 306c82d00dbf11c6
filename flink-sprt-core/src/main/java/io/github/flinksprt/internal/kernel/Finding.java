package io.github.flinksprt.internal.kernel;

import io.github.flinksprt.Result;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a kernel knows of a result. NaN and null stand for what it does not have. */
public final class Finding {
  public Result.Type type = Result.Type.UNDECIDED;
  public double eValue = Double.NaN;
  public double logEValue = Double.NaN;
  public double pValue = Double.NaN;
  public double statistic = Double.NaN;
  public double estimate = Double.NaN;
  public double lower = Double.NaN;
  public double upper = Double.NaN;
  public Result.@Nullable Direction direction;
  public @Nullable String arm;
  public List<Result.Arm> arms = List.of();
}
