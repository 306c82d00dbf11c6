package io.github.flinksprt.internal.boost;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

class ReferenceBoostsTest {
  private final Booster booster = new Booster();

  private static Law law(String name, Double h0, double h1) {
    return switch (name) {
      case "gaussian" -> new GaussianLaw().set(h0, h1);
      case "bernoulli" -> new TwoPointLaw().set(h0, h1);
      case "poisson" -> new PoissonLaw().set(h0, h1);
      case "exponential" -> ScaleLaw.exponential().set(h0, h1);
      case "power-bet" -> new PowerLaw(h1);
      default -> throw new IllegalArgumentException(name);
    };
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/boost-factors.csv", numLinesToSkip = 1)
  void factor(String name, Double h0, double h1, double alpha, double m, double nu, double logB) {
    Law law = law(name, h0, h1);
    double up = -Math.log(alpha * m);
    if (nu == 0) {
      assertThat(booster.powerOne(law, up)).as("solver").isCloseTo(logB, within(1e-6));
      assertThat(new PowerOneTable(booster, law).logBoost(up))
          .as("table")
          .isBetween(logB - 1e-6, logB + 1e-9);
    } else {
      assertThat(booster.withFloor(law, up, Math.log(nu / m))).isCloseTo(logB, within(1e-6));
    }
    assertThat(booster.fallbacks()).isZero();
  }

  @ParameterizedTest
  @CsvFileSource(resources = "/boost-factor-pairs.csv", numLinesToSkip = 1)
  void pair(
      String name, double h0, double h1, double up, double down, double logB, double logInverse) {
    Cuts cuts = new Cuts();
    booster.pair((RatioLaw) law(name, h0, h1), up, down, cuts);
    assertThat(up - cuts.hi).isCloseTo(logB, within(1e-6));
    assertThat(down + cuts.lo).isCloseTo(logInverse, within(1e-6));
  }

  @Test
  void discreteExampleOfThePaper() {
    double logB =
        booster.withFloor(
            new TwoPointLaw().set(1 / 3.0, 2 / 3.0), Math.log(20 / 8.0), Math.log(7 / 8.0));
    assertThat(Math.exp(logB)).isCloseTo(7 / 4.0, within(1e-9));
  }

  @Test
  void lawWithoutAnAnswerEarnsNoBoostAndIsCounted() {
    Law broken =
        new Law() {
          @Override
          public double above(double c) {
            return Double.NaN;
          }

          @Override
          public double between(double lo, double hi) {
            return 0.5;
          }
        };
    assertThat(booster.powerOne(broken, 1)).isZero();
    assertThat(booster.withFloor(broken, 1, -1)).isZero();
    assertThat(booster.fallbacks()).isEqualTo(2);
    assertThat(new PowerOneTable(booster, broken).logBoost(1)).isZero();
  }
}
