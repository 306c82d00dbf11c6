package io.github.flinksprt.examples;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SqlScriptTest {
  @Test
  void onlyASemicolonOutsideQuotesAndCommentsEndsAStatement() {
    assertThat(
            SqlScript.split(
                "-- it's; here\nSELECT ';''', `a;b` /* ; */;;\r\n\nSELECT /*+ H(';') */ 2"))
        .containsExactly(
            new SqlScript.Statement(2, "SELECT ';''', `a;b`"),
            new SqlScript.Statement(4, "SELECT /*+ H(';') */ 2"));
  }

  @Test
  void aStatementSetIsOneStatement() {
    String set =
        "EXECUTE STATEMENT SET BEGIN INSERT INTO a SELECT CASE WHEN x THEN 1 END; INSERT INTO b"
            + " SELECT 2; END";
    assertThat(SqlScript.split(set + "; SELECT 3;"))
        .extracting(SqlScript.Statement::text)
        .containsExactly(set, "SELECT 3");
  }
}
