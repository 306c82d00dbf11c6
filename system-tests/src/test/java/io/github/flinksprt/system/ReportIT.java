package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportIT {
  private static final String HOSTILE = "</script><img src=x onerror=alert(1)>";
  private static final String KEYS =
      "return [...document.querySelectorAll('#rows tr')].map(row =>"
          + " row.cells[1].textContent).join('\\n"
          + "')";

  @TempDir Path folder;

  private Path report(String config, String data, String key) throws IOException {
    Path page = folder.resolve(config + ".html");
    Path monitors =
        Files.writeString(
            folder.resolve(config),
            Files.readString(Checkout.ROOT.resolve("examples/configs").resolve(config))
                .replaceFirst("name: \\w+", "name: '<!--<script>{{script}}'"));
    String input =
        Files.readString(Checkout.ROOT.resolve("examples/data").resolve(data))
            .replace(key, HOSTILE);
    assertThat(
            Checkout.run(
                    input,
                    "run",
                    "--config",
                    monitors.toString(),
                    "--input",
                    "-",
                    "--report",
                    page.toString())
                .exit())
        .isZero();
    return page;
  }

  @Test
  void showsKeysAsTextWithNoErrorAndNoRequest() throws Exception {
    Optional<Path> chromium = Browser.find("chromium", "chromium-browser", "google-chrome");
    Optional<Path> driver = Browser.find("chromedriver");
    assumeTrue(
        chromium.isPresent() && driver.isPresent(), "needs Chromium and ChromeDriver on the PATH");
    try (Browser browser = new Browser(chromium.get(), driver.get())) {
      for (Path page :
          List.of(
              report("experiment.yaml", "experiment.jsonl", "checkout"),
              report("metrics.yaml", "metrics.csv", "south"),
              report("readings.yaml", "readings.csv", "Oslo"))) {
        browser.open(page);
        assertThat(
                browser.evaluate(
                    "const picker = document.getElementById('picker'); return"
                        + " [...picker.options].map((_, i) => { picker.selectedIndex = i;"
                        + " picker.onchange(); return document.querySelectorAll('canvas').length;"
                        + " })"))
            .isNotEmpty()
            .allMatch(charts -> charts.asInt() == 2);
        assertThat(browser.evaluate(KEYS).asText().lines()).contains(HOSTILE);
        assertThat(browser.evaluate("return document.images.length").asInt()).isZero();
        assertThat(browser.console()).isEmpty();
        assertThat(browser.requests())
            .filteredOn(address -> !address.startsWith("data:"))
            .containsExactly(page.toUri().toString());
      }
      assertThat(
              browser
                  .evaluate(
                      "const sort = document.querySelectorAll('#columns button')[1]; sort.click();"
                          + " sort.click();"
                          + KEYS)
                  .asText()
                  .lines()
                  .distinct())
          .containsExactly("Zürich", "Berlin", HOSTILE);
      assertThat(
              browser
                  .evaluate(
                      "const filter = document.getElementById('filter'); filter.value = 'BERL';"
                          + " filter.oninput();"
                          + KEYS)
                  .asText()
                  .lines())
          .containsOnly("Berlin");
    }
  }
}
