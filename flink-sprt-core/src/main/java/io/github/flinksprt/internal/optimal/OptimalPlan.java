package io.github.flinksprt.internal.optimal;

import static io.github.flinksprt.internal.Checks.require;

import io.github.flinksprt.internal.kernel.Family;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.apache.commons.math3.exception.MathIllegalStateException;

/** The certified thresholds of one test, and the analyses that go with them. */
public final class OptimalPlan {
  // The multiplications that one exact analysis of a discrete walk may take, if it is to serve a
  // search, or only a refinement.
  private static final long SEARCH_COST = 2_000_000;
  private static final long REFINEMENT_COST = 25_000_000;

  /** The analyses leave out chances below 1e-40. */
  private static final double LEAST_LEVEL = 1e-20;

  private static final int MOST_CACHED = 1000;

  /** The means are those of the family's statistic. */
  public record Problem(
      Family family, double mean0, double mean1, double alpha, double beta, boolean randomize) {}

  /** Each subtask and each stage asks for the same. */
  private static final Map<Problem, OptimalPlan> SOLVED = new ConcurrentHashMap<>();

  final Problem problem;
  final Walk walk;
  final Thresholds thresholds;

  /** Whether its mean sample sizes are exact, and not estimates. */
  public final boolean exact;

  /** It makes an analysis of the walk or of its mirror. An analysis serves one thread. */
  private final Function<Walk, Analysis> analysis;

  private final Map<List<Double>, DoubleUnaryOperator> evidence = new ConcurrentHashMap<>();

  private OptimalPlan(
      Problem problem,
      Walk walk,
      Thresholds thresholds,
      Function<Walk, Analysis> analysis,
      boolean exact) {
    this.exact = exact;
    this.problem = problem;
    this.walk = walk;
    this.thresholds = thresholds;
    this.analysis = analysis;
  }

  /**
   * Solves a problem, or finds it solved.
   *
   * @throws IllegalArgumentException if no thresholds can be certified
   */
  public static OptimalPlan of(Problem problem) {
    if (SOLVED.size() > MOST_CACHED) {
      SOLVED.clear();
    }
    try {
      return SOLVED.computeIfAbsent(problem, OptimalPlan::solve);
    } catch (IllegalArgumentException | MathIllegalStateException e) {
      throw new IllegalArgumentException(
          "method optimal cannot certify this test, because "
              + (e.getClass() == IllegalArgumentException.class
                  ? e.getMessage()
                  : "its equations have no stable solution")
              + ". Use method boosted",
          e);
    }
  }

  /** Without the cache. */
  public static OptimalPlan solve(Problem problem) {
    Walk walk = new Walk(problem.family, problem.mean0, problem.mean1);
    Walk mirror = walk.mirror();
    require(walk.mostSteps(1) < 1e13 && mirror.mostSteps(1) < 1e13, "h1 is too close to h0");
    require(Math.min(problem.alpha, problem.beta) >= LEAST_LEVEL, "a level is below 1e-20");
    // The first observation alone must keep each level.
    Thresholds narrowest =
        Thresholds.fixed(-mirror.quantile(problem.beta), walk.quantile(problem.alpha));
    if (narrowest.lower() > narrowest.upper() + 1e-6) {
      double middle = narrowest.upper() + 0.4987 * (narrowest.lower() - narrowest.upper());
      Thresholds single = Thresholds.fixed(middle, middle);
      return new OptimalPlan(problem, walk, single, CurveAnalysis::new, true).certified();
    }
    if (!walk.isDiscrete()) {
      return byCurve(problem, walk, narrowest);
    }
    double cost = CountAnalysis.cost(walk, -Math.log(problem.alpha) - Math.log(problem.beta));
    double step = Math.min(1, Math.max(walk.stepSd(false), Math.abs(walk.slope)));
    if (cost <= SEARCH_COST) {
      return byCounts(
          problem,
          walk,
          narrowest,
          4 * SEARCH_COST,
          step * (20 * cost < SEARCH_COST ? 0x1p-20 : 0x1p-9));
    }
    // Wald's bounds on the overshoot always hold, and give away at most one step at each threshold.
    OptimalPlan safe = byCounts(problem, walk, narrowest, 0, 0x1p-16);
    try {
      OptimalPlan closer =
          cost <= REFINEMENT_COST ? safe.refined(2e-3 * step) : byCurve(problem, walk, narrowest);
      return closer.upper() - closer.lower() < safe.upper() - safe.lower() ? closer : safe;
    } catch (IllegalArgumentException | MathIllegalStateException e) {
      return safe;
    }
  }

  private OptimalPlan refined(double margin) {
    Function<Walk, Analysis> exact = either -> new CountAnalysis(either, 2 * REFINEMENT_COST);
    // Those of Wald's approximation.
    double alpha = problem.alpha;
    double beta = problem.beta;
    double spread = 1 - alpha - beta;
    double[][] slopes = {
      {-beta * (1 - alpha) / spread, -(1 - alpha) * (1 - beta) / spread},
      {(1 - alpha) * (1 - beta) / spread, alpha * (1 - beta) / spread}
    };
    return new OptimalPlan(
        problem,
        walk,
        Refinement.of(
            thresholds, exact.apply(walk), exact.apply(walk.mirror()), alpha, beta, slopes, margin),
        exact,
        true);
  }

  private static OptimalPlan byCurve(Problem problem, Walk walk, Thresholds narrowest) {
    return new OptimalPlan(
        problem,
        walk,
        new CurveAnalysis(walk).solve(problem.alpha, problem.beta, narrowest),
        CurveAnalysis::new,
        !walk.isDiscrete());
  }

  private static OptimalPlan byCounts(
      Problem problem, Walk walk, Thresholds narrowest, long budget, double pitch) {
    Function<Walk, Analysis> analysis = either -> new CountAnalysis(either, budget);
    CountSearch search =
        new CountSearch(
            analysis.apply(walk), analysis.apply(walk.mirror()), pitch, problem.randomize);
    // A level is left unused rather than spent on rejecting data whose mean is that of H0 or
    // beyond, or the reverse.
    Thresholds sensible =
        Thresholds.fixed(
            Math.min(narrowest.lower(), walk.stepMean(true) - 3 * pitch),
            Math.max(narrowest.upper(), walk.stepMean(false) + 3 * pitch));
    return new OptimalPlan(
        problem, walk, search.solve(problem.alpha, problem.beta, sensible), analysis, budget > 0);
  }

  private OptimalPlan certified() {
    require(
        errorBound(false) <= problem.alpha && errorBound(true) <= problem.beta,
        "its error rates cannot be bounded closely");
    return this;
  }

  /**
   * The {@link Analysis#evidence} of a run, which may have been stored with other thresholds than
   * these. It is made when first asked for.
   */
  DoubleUnaryOperator evidence(double lower, double upper) {
    return evidence.computeIfAbsent(
        List.of(lower, upper), any -> analysis.apply(walk).evidence(lower, upper, problem.alpha));
  }

  public double lower() {
    return thresholds.lower(false, thresholds.upper());
  }

  public double upper() {
    return thresholds.upper();
  }

  /**
   * A proven bound on the chance of a wrong decision under the alternative, or else under the null.
   */
  public double errorBound(boolean alternative) {
    Analysis side = analysis.apply(alternative ? walk.mirror() : walk);
    return thresholds.mean(
        (lower, upper) ->
            alternative ? side.rejectionBound(-upper, -lower) : side.rejectionBound(lower, upper));
  }

  public double meanSampleSize(boolean alternative) {
    Analysis side = analysis.apply(alternative ? walk.mirror() : walk);
    return thresholds.mean(
        (lower, upper) ->
            alternative ? side.meanSteps(-upper, -lower) : side.meanSteps(lower, upper));
  }
}
