package io.github.flinksprt.job.file;

import io.github.flinksprt.flink.internal.Row;
import io.github.flinksprt.flink.internal.RowSerializer;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.Failure;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.Json;
import io.github.flinksprt.job.pipeline.Local;
import io.github.flinksprt.job.pipeline.LocalSink;
import io.github.flinksprt.job.pipeline.Pipeline;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.job.pipeline.Witness;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.RestartStrategyOptions;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** One run over files. */
public final class FileJob {
  private static final int REASONS_SHOWN = 3;

  /** Where the data comes from and goes to. Without a file, events go to standard output. */
  public record Ends(
      List<String> inputs,
      InputFile.@Nullable Kind kind,
      @Nullable Path output,
      @Nullable Path deadLetters) {}

  private final Config config;
  private final Ends ends;
  private final Terminal terminal;
  private final FileReading reading;
  private final LineWriter events;
  private final LineWriter deadLetters;
  private final SortedSet<Row> firstDead =
      new TreeSet<>(
          Comparator.<Row>comparingInt(row -> row.partition).thenComparingLong(row -> row.offset));

  public FileJob(Config config, Ends ends, Terminal terminal) {
    this.config = config;
    this.ends = ends;
    this.terminal = terminal;
    List<InputFile> files =
        ends.inputs.stream()
            .map(name -> new InputFile(name, ends.kind, config.layout(), terminal))
            .toList();
    boolean live = files.stream().anyMatch(InputFile::isStandardInput);
    reading = new FileReading(files, config.layout().time() != null, terminal);
    events = new LineWriter(ends.output, terminal.out(), live);
    deadLetters = new LineWriter(ends.deadLetters, OutputStream.nullOutputStream(), live);
  }

  public Summary run(int parallelism, @Nullable Local<Witness> witness) throws Exception {
    Summary summary;
    try (events;
        deadLetters;
        Local<FileJob> job = new Local<>(this)) {
      summary = new Summary(build(job, parallelism, witness).execute("flink-sprt"), config);
      if (!summary.observedAnything()) {
        throw Failure.usage("The input has no usable record. " + whyNothing(summary));
      }
      events.open();
      deadLetters.open();
    }
    terminal.say(summary.toString());
    reading.absentFields().forEach(terminal::say);
    firstDead.forEach(row -> terminal.say(describe(row)));
    if (summary.deadLetters() > 0 && ends.deadLetters == null) {
      terminal.say("Add --dead-letters FILE to keep every dead letter.");
    }
    return summary;
  }

  private StreamExecutionEnvironment build(
      Local<FileJob> job, int parallelism, @Nullable Local<Witness> witness) {
    Configuration options = Pipeline.defaults();
    options.addAll(Configuration.fromMap(config.flink()));
    // A file is read in one go, with no checkpoint to go back to.
    options.removeConfig(CheckpointingOptions.CHECKPOINTING_INTERVAL);
    options.removeConfig(StateRecoveryOptions.SAVEPOINT_PATH);
    options.set(RestartStrategyOptions.RESTART_STRATEGY, "none");
    StreamExecutionEnvironment env = Pipeline.embedded(options, parallelism);
    DataStream<Row> rows =
        env.fromSequence(0, 0)
            .setParallelism(1)
            .flatMap(
                (Long start, Collector<Row> out) -> job.get().reading.into(out), RowSerializer.TYPE)
            .setParallelism(1);
    Pipeline pipeline =
        Witness.follow(witness, tracer -> Pipeline.build(rows, config, false, true, tracer));
    boolean withTime = config.layout().time() != null;
    pipeline
        .decisions()
        .sinkTo(
            new LocalSink<>(decision -> job.get().events.write(Json.event(decision, withTime))));
    pipeline.deadLetters().sinkTo(new LocalSink<>(row -> job.get().bury(row))).setParallelism(1);
    return env;
  }

  private synchronized void bury(Row row) {
    firstDead.add(row);
    if (firstDead.size() > REASONS_SHOWN) {
      firstDead.remove(firstDead.last());
    }
    deadLetters.write(
        Json.deadLetter(
            row,
            json -> {
              json.writeStringField("file", ends.inputs.get(row.partition));
              json.writeNumberField("line", row.offset);
            }));
  }

  private String describe(Row dead) {
    return ends.inputs.get(dead.partition) + ", line " + dead.offset + ": " + dead.problem + ".";
  }

  private String whyNothing(Summary summary) {
    List<String> absent = reading.absentFields();
    if (!absent.isEmpty()) {
      return absent.get(0);
    }
    return firstDead.isEmpty()
        ? "It is empty, every value is missing, or no record matches 'where'. " + summary
        : describe(firstDead.first());
  }
}
