package io.github.flinksprt.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.flink.types.Row;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The manual's queries and the example scripts work as written. */
class ManualSqlIT {
  @TempDir Path folder;

  static List<String> queries() throws IOException {
    return Manual.blocks("sql");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("queries")
  void queryGivesRows(String script) throws Exception {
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
    assertThat(last).isNotEmpty().allMatch(row -> row.getArity() > 1);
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
