package io.leafcast.cli.internal.offline;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.OverrideOptions;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.SettingsFile;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.learner.internal.examples.ExampleFile;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.report.internal.inspection.Inspection;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.spark.SparkEngine;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.training.InheritedSettings;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "train",
    description = "Train a GBDT+LR model on CSV, TSV, LibSVM, JSON Lines, Avro or Parquet.",
    footer = {"", "Example:", "  leafcast train clicks.csv --label clicked --out clicks.model"})
@HelpLayout(
    common = {
      "--label",
      "--out",
      "--publish",
      "--test",
      "--time-column",
      "--history-by",
      "--categorical",
      "--ignore",
      "--effort",
      "--rounds",
      "--threshold",
      "--config",
      "--json"
    },
    groups = {
      @HelpLayout.Group(
          heading = "Training on topic:examples",
          options = {"--from", "--until"})
    },
    topics = {"models", "events", "enriched", "labels", "examples"})
public final class TrainCommand implements Callable<Integer> {
  private static final String TOPIC = "topic:";

  @Parameters(
      arity = "0..*",
      paramLabel = "DATA",
      description =
          "Files or folders with the same columns, or topic:examples. On Spark also URIs,"
              + " table:NAME or a JDBC URL.")
  List<String> data = List.of();

  @Option(
      names = "--out",
      paramLabel = "MODEL",
      description = "Where to write the model. It may be left out with --publish.")
  @Nullable String out;

  @Option(
      names = "--publish",
      description = "Publish the model as the next version, and make it live.")
  boolean publish;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A YAML file of settings, by their flags' names. Flags override it.")
  @Nullable Path config;

  @Option(names = "--json", description = "Print the model's description and figures as JSON.")
  boolean json;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "With a topic: the first event time, such as -7d.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "With a topic: the end of the event times.")
  @Nullable Instant until;

  @Mixin OverrideOptions overrides;
  @Mixin KafkaOptions kafka;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, TrainingSettings.GROUPS);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter err = spec.commandLine().getErr();
    Settings settings =
        (config == null ? Settings.NONE : SettingsFile.read(config, TrainingSettings.GROUPS))
            .overriddenBy(flags.settings());
    ModelLocation location = out == null ? null : new ModelLocation(out, settings);
    if (data.isEmpty() && !settings.has(SparkSettings.FORMAT)) {
      throw new WrongCallException(
          "name the DATA to train on; leafcast train --help has an example");
    }
    boolean onTopic = data.size() == 1 && data.get(0).startsWith(TOPIC);
    if ((from != null || until != null) && !onTopic) {
      throw new WrongCallException(
          "--from and --until need a topic as the only DATA, as in topic:examples");
    }
    if (location != null) {
      Stream<Path> read =
          Stream.of(data, settings.all(SplitSettings.TEST), settings.all(HistorySettings.PAST))
              .flatMap(List::stream)
              .map(Path::of);
      location.checkWritable(
          Stream.of(read, Stream.ofNullable(config), ImportSettings.files(settings))
              .flatMap(paths -> paths));
    } else if (!publish) {
      throw new WrongCallException("say where the model goes: --out MODEL, --publish, or both");
    }
    if (publish) {
      TopicSetup.prepareModels(kafka.cluster(), kafka.topics());
    }
    Model model;
    try (var progress = new ProgressPrinter(err)) {
      model = onTopic ? trainOnTopic(settings, progress) : train(data, settings, progress);
    }
    if (location != null) {
      location.save(model);
      err.println("Wrote " + out);
    }
    spec.commandLine()
        .getOut()
        .print(json ? new Inspection(model).json() + "\n" : new Inspection(model).figures());
    spec.commandLine().getOut().flush();
    model.definition().provenance().review().warnings().forEach(new ProgressPrinter(err)::warning);
    if (publish) {
      try (var publisher = new Publisher(kafka.deployment());
          var progress = new ProgressPrinter(err)) {
        progress.note(
            VersionListing.describe(
                overrides.releases(publisher, progress).publish(model, null, RolloutMode.NONE)));
      }
    }
    return 0;
  }

  private static Model train(List<String> data, Settings settings, ProgressPrinter progress) {
    return settings.get(SparkSettings.ENGINE).equals(SparkSettings.LOCAL)
        ? LocalTraining.train(LocalTraining.paths(data), settings, progress)
        : SparkEngine.find().train(data, settings, progress);
  }

  private Model trainOnTopic(Settings settings, ProgressPrinter progress)
      throws IOException, InterruptedException {
    settings.refuse(
        List.of(ColumnSettings.WEIGHT), "does not go with a topic, whose examples have their own");
    Deployment deployment = kafka.deployment();
    String topic =
        data.get(0).equals(TOPIC + "examples")
            ? deployment.topics().examples()
            : data.get(0).substring(TOPIC.length());
    Path file = Files.createTempFile("leafcast-examples-", ".jsonl");
    try {
      ExampleFile examples =
          ExampleFile.write(
              deployment,
              topic,
              from,
              until,
              settings.find(ColumnSettings.LABEL).orElse(null),
              file);
      examples.warn(progress::warning);
      Label label = examples.label();
      Settings asLive =
          new InheritedSettings(examples.trainedWith(), examples.fields(), examples.rows())
              .addTo(settings, progress);
      return train(
          List.of(file.toString()),
          HistorySettings.asServed(asLive, examples.history(), progress::warning)
              .with(ColumnSettings.LABEL, label.column())
              .with(ColumnSettings.POSITIVE, label.positive())
              .with(ColumnSettings.WEIGHT, label.weightColumn()),
          progress);
    } finally {
      Files.delete(file);
    }
  }
}
