package io.github.flinksprt.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The entry behind {@code benchmarks/run}. It exits with 1 if a target is missed. */
public final class Benchmarks {
  private static final String USAGE =
      """
      Usage: benchmarks/run NAME
        paper                  the paper's tables and simulations; plots go to benchmarks/target/plots
        monitoring             false alarms and delays of the conformal monitors
        anomaly                false alarms and misses of the anomaly monitor
        experiments            error rates, coverage and sample sizes of the A/B test
        verdicts               the levels and sample sizes of a whole experiment
        speed [PART...]        speed against baselines; the parts are steps, solver, heap, operator,
                                experiment, periods, sql, kafka and formats
        watch                  the live page over a million events, in 256 MB
        soak [FLINK_VERSION]   a million events on a real cluster, with an upgrade from each release,
                                throttling, kills and a rescale
      """;

  private Benchmarks() {}

  public static void main(String[] args) throws Exception {
    Path root = Path.of(args[0]);
    List<String> rest = List.of(args).subList(Math.min(2, args.length), args.length);
    Findings findings =
        switch (args.length < 2 ? "" : args[1]) {
          case "paper" -> paper(root);
          case "monitoring" -> MonitoringStudy.measure(1);
          case "anomaly" -> AnomalyStudy.measure(1);
          case "experiments" -> ExperimentStudy.measure(1);
          case "verdicts" -> VerdictStudy.measure(1);
          case "speed" -> speed(root, rest);
          case "watch" -> WatchLoad.measure(root);
          case "soak" -> soak(root, rest.isEmpty() ? null : rest.get(0));
          default -> null;
        };
    System.out.println(findings == null ? USAGE : findings);
    System.exit(findings == null ? 2 : findings.misses().isEmpty() ? 0 : 1);
  }

  private static Findings paper(Path root) throws IOException {
    Paper paper = new Paper(1);
    paper.plots.write(root.resolve("benchmarks/target/plots"));
    return paper.findings;
  }

  private interface SpeedPart {
    void measure(SpeedTable ratios) throws Exception;
  }

  /** Null if a part is not known. */
  private static @Nullable Findings speed(Path root, List<String> wanted) throws Exception {
    Map<String, SpeedPart> parts = new LinkedHashMap<>();
    parts.put("steps", StepBenchmark::measure);
    parts.put("solver", SolverSpeed::measure);
    parts.put("heap", OperatorSpeed::onTheHeap);
    parts.put("operator", OperatorSpeed::measure);
    parts.put("experiment", DeployedSpeed::measureExperiment);
    parts.put("periods", DeployedSpeed::measurePeriods);
    parts.put("sql", SqlSpeed::measure);
    parts.put("kafka", KafkaSpeed::measure);
    parts.put("formats", ratios -> KafkaSpeed.measureFormats(root, ratios));
    if (!parts.keySet().containsAll(wanted)) {
      return null;
    }
    SpeedTable ratios = new SpeedTable();
    for (Map.Entry<String, SpeedPart> part : parts.entrySet()) {
      if (wanted.isEmpty() || wanted.contains(part.getKey())) {
        System.err.println("Measuring " + part.getKey() + ".");
        part.getValue().measure(ratios);
      }
    }
    return ratios.findings;
  }

  private static Findings soak(Path root, @Nullable String flinkVersion) throws Exception {
    Findings findings = new Findings();
    findings.table(
        "A million events over 10,000 keys",
        "upgraded from",
        "backend",
        "events, undisturbed",
        "events, disturbed",
        "the same",
        "records",
        "not accounted for",
        "transactional ids");
    for (Release release : Release.ALL) {
      // A savepoint is the same from either backend, so the releases take turns at them.
      String backend = Release.ALL.indexOf(release) % 2 == 0 ? "rocksdb" : "hashmap";
      String run = "the upgrade from " + release.version() + " on " + backend;
      Soak.Outcome outcome = Soak.run(root, flinkVersion, backend, 1_000_000, 10_000, release);
      boolean same =
          outcome.disturbed().equals(outcome.undisturbed()) && !outcome.disturbed().isEmpty();
      findings.row(
          release.version(),
          backend,
          outcome.undisturbed().size(),
          outcome.disturbed().size(),
          same ? "yes" : "no",
          outcome.sent(),
          outcome.unaccounted(),
          outcome.transactionalIds());
      if (!same) {
        String stem = "benchmarks/target/soak-" + release.version();
        Files.write(root.resolve(stem + "-undisturbed.jsonl"), outcome.undisturbed());
        Files.write(root.resolve(stem + "-disturbed.jsonl"), outcome.disturbed());
      }
      findings.expect(
          outcome.unaccounted().equals(List.of(0L, 0L)),
          run + " has records that were neither tested nor counted");
      // Two sinks and three subtasks, with at most four ids each.
      findings.expect(outcome.transactionalIds() <= 24, run + " uses too many transactional ids");
      findings.expect(
          same && !outcome.leakedSecret(),
          run + " lost, repeated or changed an event, or logged a secret");
    }
    return findings;
  }
}
