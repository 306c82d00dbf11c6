package io.github.flinksprt;

import static io.github.flinksprt.internal.Checks.require;
import static java.util.Objects.requireNonNull;

import io.github.flinksprt.internal.Checks;
import io.github.flinksprt.internal.kernel.Bet;
import io.github.flinksprt.internal.kernel.CustomBet;
import java.util.List;

/** Boosts a test supermartingale of your own. */
public final class CustomTest extends MartingaleTest<CustomTest> {
  private static final long serialVersionUID = 1;

  private final String name;
  private final FactorLaw law;

  private CustomTest(String name, FactorLaw law, Settings settings) {
    super(settings);
    this.name = requireNonNull(name, "name");
    this.law = law;
    requireExactMethod();
  }

  /**
   * The product of the factors of {@code law}.
   *
   * @param name identifies the law and its parameters in stored state. Change it whenever they
   *     change, so that no run continues on evidence of another law.
   */
  public static CustomTest of(String name, FactorLaw law) {
    double mean = law.below(700);
    require(
        mean <= 1 + 1e-9,
        "the factor's null mean must be at most 1, but below(700) is " + Checks.show(mean));
    return new CustomTest(name, law, new Settings());
  }

  @Override
  CustomTest rebuild(Settings changed) {
    return new CustomTest(name, law, changed);
  }

  @Override
  Bet bet() {
    return new CustomBet(law);
  }

  @Override
  List<Object> terms() {
    return List.of("custom", name);
  }

  @Override
  List<String> explain() {
    return GuaranteeText.guarantee(
        settings, "H0: the factors of " + name + " follow the law given for them.");
  }
}
