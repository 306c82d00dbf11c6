package io.github.flinksprt;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private static Fingerprint released() {
    return new Fingerprint().addAll(List.of("sprt", 0.5));
  }

  @Test
  void aNewSettingCountsOnlyWhenItIsSet() {
    assertThat(released().addIfSet("limit", Double.NaN, Double.NaN).value())
        .isEqualTo(released().value());
    assertThat(
            List.of(
                released().value(),
                released().addIfSet("limit", 1.0, Double.NaN).value(),
                released().addIfSet("limit", 2.0, Double.NaN).value(),
                released().addIfSet("other", 1.0, Double.NaN).value()))
        .doesNotHaveDuplicates();
  }
}
