package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.github.flinksprt.examples.SampleFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each guide's config is the sample's, and decides live as it does on the file. */
class GuidesIT extends OnKafka {
  @ParameterizedTest
  @CsvSource({
    "metrics, metrics.csv, south ALARM",
    "experiment, experiment.jsonl, checkout VERDICT",
    "level, readings.csv, Zürich REJECT"
  })
  void leadsFromAFileToALiveJob(String guide, String data, String decision) throws Exception {
    String name = data.substring(0, data.indexOf('.'));
    Path file = Checkout.ROOT.resolve("examples/data/" + data);
    String sample = Files.readString(Checkout.ROOT.resolve("examples/configs/" + name + ".yaml"));
    assertThat(Files.readString(Checkout.ROOT.resolve("docs/start-" + guide + ".md")))
        .contains(sample.substring(sample.indexOf("key:")), "--load examples/data/" + data);
    Path config =
        Files.writeString(
            folder.resolve("config.yaml"),
            sample.replace("127.0.0.1:9092", broker.address())
                + "idle-after: 1 s\nflink: {execution.checkpointing.interval: 500 ms}\n");
    List<String> expected =
        Checkout.finish(
                Checkout.standalone(
                    "run", "--config", config.toString(), "--input", file.toString()),
                folder)
            .out()
            .lines()
            .filter(event -> !event.contains("UNDECIDED"))
            .toList();
    assertThat(Checkout.fields(expected, "key", "type")).contains(decision);
    assertThat(expected)
        .filteredOn(event -> event.contains("\"VERDICT\""))
        .allMatch(event -> event.contains("\"verdict\":\"ship\""));
    SampleFiles.load(file, topics);
    submit(config);
    assertThat(awaitRecords(name + "-events", expected.size()))
        .containsExactlyInAnyOrderElementsOf(expected);
  }
}
