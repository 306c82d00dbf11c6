package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's queries and the example scripts work as written. */
class ManualSqlIT {
  private static final String WHOLE = "test: experiment";

  @TempDir Path folder;

  /** That of a whole experiment has a test of its own. */
  static List<String> queries() throws IOException {
    return Manual.blocks("sql").stream().filter(query -> !query.contains(WHOLE)).toList();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("queries")
  void queryGivesRows(String script) throws Exception {
    assertThat(run(script)).isNotEmpty().allMatch(row -> row.getArity() > 1);
  }

  /** Returns the rows of the last statement. */
  private static List<Row> run(String script) throws Exception {
    SqlRig rig = new SqlRig(SqlRig.rows(600));
    if (script.contains("CREATE TEMPORARY FUNCTION")) {
      rig.tables.dropTemporaryFunction("sequential_test");
    }
    rig.tables.executeSql(
        "CREATE VIEW readings AS SELECT ts, k AS sensor, x - 0.1 AS reading FROM t");
    rig.tables.executeSql(
        "CREATE VIEW exposures AS SELECT ts, k AS experiment, person AS `user`, IF(side = 'A',"
            + " 'old', 'new') AS `variant` FROM t");
    rig.tables.executeSql(
        "CREATE VIEW orders AS SELECT ts, k AS experiment, person AS `user` FROM t WHERE coin");
    List<Row> last = List.of();
    for (String statement : script.split(";\n", 0)) {
      last = rig.query(statement);
    }
    return last;
  }

  /** The users of these rows are in several experiments, and are exposed more than once. */
  @Test
  void theJoinForOutcomesThatNameNoExperimentGivesTheScorecardsOfRun() throws Exception {
    String script =
        Manual.blocks("sql").stream()
            .filter(query -> query.contains(WHOLE))
            .findAny()
            .orElseThrow()
            .replace("'1' HOUR", "'1' MINUTE")
            .replace("window: 1 h", "window: 1 min, progress-every: 20");
    List<String> records = new ArrayList<>();
    for (Row row : SqlRig.rows(600)) {
      ObjectNode both = Checkout.JSON.createObjectNode();
      both.put("ts", String.valueOf(row.getField(1))).put("user", row.<Long>getFieldAs(5));
      if (row.<Boolean>getFieldAs(3)) {
        records.add(both.deepCopy().put("bought", 1).toString());
      }
      both.put("experiment", row.<String>getFieldAs(0));
      records.add(both.put("variant", row.getField(6).equals("A") ? "old" : "new").toString());
    }
    Path config =
        Files.writeString(
            folder.resolve("config.yaml"),
            "key: experiment\ntime: ts\nmonitors: ["
                + script.split("monitor => '|',\n", -1)[1]
                + "]");
    Path input = Files.write(folder.resolve("rows.jsonl"), records);
    List<String> expected = new ArrayList<>();
    for (String line :
        Checkout.run("", "run", "--config", config.toString(), "--input", input.toString())
            .out()
            .lines()
            .filter(line -> !line.contains("UNDECIDED"))
            .toList()) {
      JsonNode event = Checkout.JSON.readTree(line);
      expected.add(event.path("key").asText() + " " + event.path("metrics"));
    }

    assertThat(expected).hasSizeGreaterThan(10);
    assertThat(
            run(script).stream()
                .filter(row -> !row.getField("type").equals("UNDECIDED"))
                .map(row -> row.getField("experiment") + " " + row.getField("metrics")))
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  @ParameterizedTest
  @CsvSource({"sensors, sensor, Zürich REJECT", "experiment, experiment, checkout REJECT"})
  void exampleScriptDecides(String script, String key, String decision) throws Exception {
    ProcessBuilder command =
        new ProcessBuilder("bin/flink-sprt", "sql", "--file", "examples/sql/" + script + ".sql")
            .directory(Checkout.ROOT.toFile());
    Checkout.Outcome outcome = Checkout.finish(command, folder);
    assertThat(outcome.err()).isEmpty();
    assertThat(Checkout.fields(outcome.out().lines().toList(), key, "type")).contains(decision);
  }
}
