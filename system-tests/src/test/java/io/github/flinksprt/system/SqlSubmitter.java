package io.github.flinksprt.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.flink.table.api.EnvironmentSettings;
import org.apache.flink.table.api.TableEnvironment;

/**
 * Submits the statements of a file to a cluster, as a user's own program or Flink's SQL client
 * would.
 */
public final class SqlSubmitter {
  private SqlSubmitter() {}

  public static void main(String[] args) throws IOException {
    TableEnvironment tables = TableEnvironment.create(EnvironmentSettings.inStreamingMode());
    for (String statement : Files.readString(Path.of(args[args.length - 1])).split(";\n", 0)) {
      tables.executeSql(statement);
    }
  }
}
