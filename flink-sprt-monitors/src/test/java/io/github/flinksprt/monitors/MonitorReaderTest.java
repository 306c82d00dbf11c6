package io.github.flinksprt.monitors;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.flinksprt.Sprt;
import io.github.flinksprt.monitors.yaml.Section;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;

class MonitorReaderTest {
  static MonitorConfig monitor(String settings) {
    return MonitorReader.read(
            Section.parse("m.yaml", "{" + settings + "}", "A monitor"),
            List.of("k"),
            "ts",
            ZoneOffset.UTC)
        .get(0);
  }

  @Test
  void needsNeitherKafkaNorTheCommandLine() {
    for (String absent : List.of("org.apache.kafka.clients.admin.Admin", "picocli.CommandLine")) {
      assertThatThrownBy(() -> Class.forName(absent)).isInstanceOf(ClassNotFoundException.class);
    }
    assertThat(
            monitor("name: m, value: x, test: variance, h0: 1, h1: 2, mean: 3").test().describe())
        .isEqualTo(Sprt.variance(1, 2, 3).describe());
  }
}
