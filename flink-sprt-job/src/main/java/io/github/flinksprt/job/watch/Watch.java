package io.github.flinksprt.job.watch;

import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.config.KafkaConfig;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.io.WebServer;
import io.github.flinksprt.job.kafka.OutputFollower;
import io.github.flinksprt.job.page.Page;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Serves the live page of a job from its output topics. */
public final class Watch {
  /** More would make a search slow, however large the heap. */
  private static final long MOST_MEMORY = 512L << 20;

  private Watch() {}

  /**
   * Runs until its thread is interrupted. {@code otherNames} are those by which a browser may reach
   * it, beside the host's.
   */
  public static void serve(
      Config config,
      KafkaConfig kafka,
      String host,
      int port,
      List<String> otherNames,
      Terminal terminal)
      throws IOException, InterruptedException {
    Board board = new Board(Math.min(MOST_MEMORY, Runtime.getRuntime().maxMemory() / 2));
    DeadLetters letters = new DeadLetters();
    WebServer.Response page = WebServer.Response.text("text/html", Page.live());
    try (OutputFollower follower = new OutputFollower(kafka)) {
      WatchApi api =
          new WatchApi(config.monitors(), kafka.output(), board, letters, follower::status);
      try (WebServer server =
          new WebServer(
              host,
              port,
              name -> otherNames.stream().anyMatch(name::equalsIgnoreCase),
              Map.of(
                  "/",
                  query -> page,
                  "/api/tests",
                  api::tests,
                  "/api/key",
                  api::key,
                  "/api/overview",
                  query -> api.overview(),
                  "/api/monitors",
                  query -> api.monitors()))) {
        terminal.say("Watching topic " + kafka.output() + ". The page is at " + server.address());
        follower.follow(board::add, letters::add);
      }
    }
  }
}
