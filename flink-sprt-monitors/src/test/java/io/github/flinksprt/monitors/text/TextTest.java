package io.github.flinksprt.monitors.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TextTest {
  @Test
  void quotedTextCannotAddALineToAMessage() {
    assertThat(Text.quote("north\nAll is well.")).isEqualTo("'north\\nAll is well.'");
  }
}
