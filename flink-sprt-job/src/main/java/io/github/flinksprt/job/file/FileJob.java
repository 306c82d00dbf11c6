package io.github.flinksprt.job.file;

import io.github.flinksprt.engine.spi.BoundRecord;
import io.github.flinksprt.engine.spi.EventTime;
import io.github.flinksprt.formats.file.InputFile;
import io.github.flinksprt.formats.output.DeadLetter;
import io.github.flinksprt.formats.output.EventJson;
import io.github.flinksprt.job.config.Config;
import io.github.flinksprt.job.io.LineWriter;
import io.github.flinksprt.job.io.Terminal;
import io.github.flinksprt.job.pipeline.CallbackSink;
import io.github.flinksprt.job.pipeline.FlinkOptions;
import io.github.flinksprt.job.pipeline.InProcess;
import io.github.flinksprt.job.pipeline.Pipeline;
import io.github.flinksprt.job.pipeline.RunListener;
import io.github.flinksprt.job.pipeline.Summary;
import io.github.flinksprt.monitors.text.Failure;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.apache.flink.api.common.eventtime.WatermarkStrategy;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.util.Collector;
import org.jspecify.annotations.Nullable;

/** Runs the monitors over files, on embedded Flink. */
public final class FileJob {
  private static final int REASONS_SHOWN = 3;

  /** Where the data comes from and goes to. Without a file, events go to standard output. */
  public record Endpoints(
      List<String> inputs,
      InputFile.@Nullable Kind kind,
      boolean shuffled,
      @Nullable Path output,
      @Nullable Path deadLetters) {}

  private final Config config;
  private final Endpoints endpoints;
  private final Terminal terminal;
  private final InputFiles reading;
  private final LineWriter events;
  private final LineWriter deadLetters;
  private final SortedSet<DeadLetter> firstDead =
      new TreeSet<>(
          Comparator.<DeadLetter>comparingInt(letter -> letter.partition)
              .thenComparingLong(letter -> letter.offset));

  public FileJob(Config config, Endpoints endpoints, Terminal terminal) {
    this.config = config;
    this.endpoints = endpoints;
    this.terminal = terminal;
    InputFile.Run run =
        new InputFile.Run(
            endpoints.kind,
            config.layout(),
            endpoints.inputs.size() > 1,
            terminal.in(),
            terminal::say);

    List<InputFile> files =
        endpoints.inputs.stream().map(name -> new InputFile(name, run)).toList();
    boolean live = files.stream().anyMatch(InputFile::isStandardInput);
    reading = new InputFiles(files, config, endpoints.shuffled, terminal);
    events = new LineWriter(endpoints.output, terminal.out(), live);
    deadLetters = new LineWriter(endpoints.deadLetters, OutputStream.nullOutputStream(), live);
  }

  /** Runs only for what the listener learns, and says how many records were read. */
  public Summary sample(InProcess<RunListener> listener) throws Exception {
    Summary summary = execute(1, listener);
    terminal.say(summary.headline());
    explainGaps();
    return summary;
  }

  public Summary run(int parallelism, @Nullable InProcess<RunListener> listener) throws Exception {
    Summary summary = execute(parallelism, listener);
    terminal.say(summary.toString());
    explainGaps();
    if (summary.deadLetters() > 0 && endpoints.deadLetters == null) {
      terminal.say("Add --dead-letters FILE to keep every dead letter.");
    }
    return summary;
  }

  private void explainGaps() {
    reading.absentFields().forEach(terminal::say);
    firstDead.forEach(letter -> terminal.say(describe(letter)));
  }

  private Summary execute(int parallelism, @Nullable InProcess<RunListener> listener)
      throws Exception {
    Summary summary;
    try (events;
        deadLetters;
        InProcess<FileJob> job = new InProcess<>(this)) {
      summary =
          new Summary(
              build(job, parallelism, listener).execute("flink-sprt"),
              config,
              true,
              reading.orderWarnings());
      if (!summary.observedAnything()) {
        throw Failure.usage("The input has no usable record. " + whyNothing(summary));
      }
      events.open();
      deadLetters.open();
    }
    return summary;
  }

  private StreamExecutionEnvironment build(
      InProcess<FileJob> job, int parallelism, @Nullable InProcess<RunListener> listener) {
    StreamExecutionEnvironment env =
        FlinkOptions.embedded(FlinkOptions.inOneGo(config), parallelism);
    DataStream<BoundRecord> records =
        env.fromSequence(0, 0)
            .setParallelism(1)
            .flatMap(
                (Long start, Collector<BoundRecord> out) -> job.get().reading.into(out),
                BoundRecord.TYPE)
            .setParallelism(1);
    // The records are sorted already. An experiment still needs to know when a time has had its
    // last one.
    boolean grouped =
        config.monitors().stream().anyMatch(monitor -> monitor.monitor().groupsTies())
            || config.experiments().stream().anyMatch(experiment -> experiment.monitor().timed());
    DataStream<BoundRecord> timed =
        grouped
            ? records
                .assignTimestampsAndWatermarks(
                    WatermarkStrategy.<BoundRecord>forMonotonousTimestamps()
                        .withTimestampAssigner(
                            (record, none) -> Math.max(EventTime.NONE + 1, record.trustedTime())))
                .setParallelism(1)
            : records;
    Pipeline pipeline =
        RunListener.attach(
            listener, observer -> Pipeline.build(timed, config, grouped, true, observer));
    boolean withTime = config.layout().time() != null;
    pipeline
        .events()
        .sinkTo(
            new CallbackSink<>(event -> job.get().events.write(EventJson.event(event, withTime))));
    pipeline
        .deadLetters()
        .sinkTo(new CallbackSink<>(letter -> job.get().writeDeadLetter(letter)))
        .setParallelism(1);
    return env;
  }

  private synchronized void writeDeadLetter(DeadLetter letter) {
    firstDead.add(letter);
    if (firstDead.size() > REASONS_SHOWN) {
      firstDead.remove(firstDead.last());
    }
    deadLetters.write(
        EventJson.deadLetter(
            letter,
            json -> {
              json.writeStringField("file", endpoints.inputs.get(letter.partition));
              json.writeNumberField("line", letter.offset);
            }));
  }

  private String describe(DeadLetter dead) {
    return endpoints.inputs.get(dead.partition)
        + ", line "
        + dead.offset
        + ": "
        + dead.reason
        + ".";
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
