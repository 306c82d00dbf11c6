package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import java.util.function.Consumer;

/**
 * The base class of the tests, with the setters that they share. Each returns a new test.
 *
 * @param <T> the test's own class
 */
public abstract class Configurable<T extends Configurable<T>> extends SequentialTest {
  private static final long serialVersionUID = 1;

  Configurable(Settings settings) {
    super(settings);
  }

  abstract T rebuild(Settings changed);

  final T with(Consumer<Settings> change) {
    return rebuild(settings.with(change));
  }

  /** The chance of ever rejecting a true null, per key and run. The default is 0.05. */
  public final T alpha(double alpha) {
    return with(s -> s.alpha = Checks.probability("alpha", alpha));
  }

  @Override
  public final T method(Method method) {
    return with(
        s -> {
          // The other methods have no draw that goes with beta.
          s.randomize &= s.method != Method.OPTIMAL || method == Method.OPTIMAL;
          s.method = requireNonNull(method, "method");
        });
  }

  /** Ends a run as {@code INCONCLUSIVE} after this many observations. */
  public final T maxSamples(long observations) {
    return with(s -> s.maxSamples = Checks.atLeast("max-samples", 1, observations));
  }

  /** Starts a new run, with its own alpha, after each decision. By default a key stops. */
  public final T restartAfterDecision() {
    return with(s -> s.restart = true);
  }

  @Override
  public final T progressEvery(long observations) {
    return with(s -> s.progressEvery = Checks.atLeast("progress-every", 1, observations));
  }

  final void requireExactMethod() {
    require(
        settings.method != Method.OPTIMAL,
        "method optimal needs an SPRT with a fixed h1, because its thresholds are solved for one"
            + " pair of hypotheses about independent observations. Use method boosted");
    require(
        !settings.approximate(), "method wald and method siegmund need an SPRT with a fixed h1");
  }
}
