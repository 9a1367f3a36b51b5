package io.leafcast.cli.internal;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.AtomicFile;
import io.leafcast.modeltopic.internal.Listing;
import io.leafcast.modeltopic.internal.Publisher;
import io.leafcast.modeltopic.internal.TopicSetup;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import io.leafcast.trainer.internal.report.Inspection;
import io.leafcast.trainer.internal.report.Scoreboard;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
    sortOptions = false,
    description = "Train a GBDT+LR model on delimited text with a header.",
    footer = {"", "Example:", "  leafcast train clicks.csv --label clicked --out clicks.model"})
final class TrainCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(arity = "1..*", paramLabel = "DATA", description = "Files with the same columns.")
  List<Path> files;

  @Option(
      names = "--label",
      required = true,
      paramLabel = "COL",
      description = "The column to predict. It has two values.")
  String label;

  @Option(
      names = "--out",
      paramLabel = "MODEL",
      description = "Where to write the model. It may be left out with --publish.")
  @Nullable Path out;

  @Option(
      names = "--publish",
      description = "Publish the model as the next version, and make it live.")
  boolean publish;

  @Mixin ColumnOptions columns;

  @Option(
      names = "--test",
      paramLabel = "DATA",
      description = "A file to measure on. Default: every fifth row is held out.")
  List<Path> test = new ArrayList<>();

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "The most trees; early stopping may keep fewer. Default: ${DEFAULT-VALUE}.")
  int rounds = TreeSettings.DEFAULT.rounds();

  @Option(
      names = "--depth",
      paramLabel = "N",
      description = "The most splits from root to leaf. Default: ${DEFAULT-VALUE}.")
  int depth = TreeSettings.DEFAULT.depth();

  @Option(
      names = "--step-size",
      paramLabel = "X",
      description = "The learning rate of boosting. Default: ${DEFAULT-VALUE}.")
  double stepSize = TreeSettings.DEFAULT.stepSize();

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "The same seed gives the same model. Default: ${DEFAULT-VALUE}.")
  long seed = TreeSettings.DEFAULT.seed();

  @Option(names = "--json", description = "Print the model's description and figures as JSON.")
  boolean json;

  @Mixin DataOptions data;
  @Mixin KafkaOptions kafka;

  @Override
  public void run() {
    PrintWriter err = spec.commandLine().getErr();
    if (out != null) {
      checkOut(out);
    } else if (!publish) {
      throw new WrongCallException("say where the model goes: --out MODEL, --publish, or both");
    }
    if (publish) {
      TopicSetup.prepare(kafka.cluster(), kafka.topics());
    }
    Model model;
    try (var progress = new TrainingProgress(err)) {
      model = Trainer.train(files, options(), progress).model();
    }
    if (out != null) {
      model.save(out);
      err.println("Wrote " + out);
    }
    spec.commandLine()
        .getOut()
        .print(json ? new Inspection(model).json() + "\n" : Scoreboard.of(model).table());
    if (publish) {
      spec.commandLine().getOut().flush();
      try (var publisher = new Publisher(kafka.cluster(), kafka.topics())) {
        err.println(Listing.describe(publisher.publish(model, null)));
      }
    }
  }

  private void checkOut(Path file) {
    for (Path input : Stream.concat(files.stream(), test.stream()).toList()) {
      if (isSameFile(file, input)) {
        throw new WrongCallException(
            "--out would overwrite the data in " + input + "; name another file");
      }
    }
    AtomicFile.checkWritable(file);
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException eitherIsAbsent) {
      return false;
    }
  }

  private TrainingOptions options() {
    return columns
        .training(label)
        .test(test)
        .separator(data.separator)
        .encoding(data.encoding)
        .rounds(rounds)
        .depth(depth)
        .stepSize(stepSize)
        .seed(seed);
  }
}
