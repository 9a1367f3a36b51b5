package io.leafcast.cli.internal.streaming;

import io.leafcast.LeafcastException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.options.Subcommands;
import io.leafcast.learner.internal.Learner;
import io.leafcast.learner.internal.LearnerLoop;
import io.leafcast.learner.internal.ftrl.OnlineTrainer;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.options.internal.KafkaOptions;
import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "learn",
    description =
        "Keep the live version's linear layer fresh: learn from examples, and release better"
            + " weights.",
    footer = {"", "Example:", "  leafcast learn --name clicks --every 50000"})
@HelpLayout(
    common = {"--name", "--bootstrap-servers", "--every", "--until", "--port"},
    groups = {
      @HelpLayout.Group(
          heading = "Tuning",
          options = {
            "--learning-rate",
            "--calibration-tolerance",
            "--rate-change",
            "--accept-rate"
          })
    },
    topics = {"models", "examples"})
public final class LearnCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--every",
      paramLabel = "N",
      description = "Measure each candidate on at least N examples. Default: ${DEFAULT-VALUE}.")
  long every = OnlineTrainer.Settings.DEFAULTS.every();

  @Option(
      names = "--learning-rate",
      paramLabel = "X",
      description = "FTRL's alpha, before it is shared among the trees. Default: ${DEFAULT-VALUE}.")
  double learningRate = OnlineTrainer.Settings.DEFAULTS.learningRate();

  @Option(
      names = "--calibration-tolerance",
      paramLabel = "X",
      description =
          "Release only weights whose calibration is shown to be within X of 1. Default:"
              + " ${DEFAULT-VALUE}.")
  double calibrationTolerance = OnlineTrainer.Settings.DEFAULTS.calibrationTolerance();

  @Option(
      names = "--rate-change",
      paramLabel = "X",
      description =
          "Stop when the odds of a positive label change by this factor. Default:"
              + " ${DEFAULT-VALUE}.")
  double rateChange = OnlineTrainer.Settings.DEFAULTS.rateChange();

  @Option(
      names = "--accept-rate",
      description =
          "Start over from the live weights, and take the label rate found now as the usual one.")
  boolean acceptsRate;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Where a learner with no state starts. Default: the earliest example.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "End once every example written before this time is learnt, such as now.")
  @Nullable Instant until;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:LEAFCAST_STATE_DIR}",
      description =
          "Keeps the weights with their offsets. Default: ~/.local/state/leafcast/learners.")
  @Nullable String stateDir;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_LEARNER_PORT}",
      description = "Serve /metrics, /health, /ready and /api/state here; 0 for any port.")
  @Nullable Integer port;

  @Mixin HostOption host;

  @Mixin KafkaOptions kafka;

  @Command(
      name = "pause",
      description = "Make the name's learner stop learning and releasing, wherever it runs.",
      footer = {"", "Example:", "  leafcast learn pause --name clicks"})
  @HelpLayout(topics = {"models"})
  void pause(@Mixin KafkaOptions topic) {
    tell(topic, true, "The learner is paused. Its examples wait until: leafcast learn resume");
  }

  @Command(
      name = "resume",
      description = "Let the learner go on after a pause or a rollback.",
      footer = {"", "Example:", "  leafcast learn resume --name clicks"})
  @HelpLayout(topics = {"models"})
  void resume(@Mixin KafkaOptions topic) {
    tell(topic, false, "The learner may go on");
  }

  @Override
  public Integer call() throws InterruptedException {
    var job =
        new Learner.Job(
            kafka.deployment(),
            new OnlineTrainer.Settings(every, learningRate, rateChange, calibrationTolerance),
            from,
            until,
            acceptsRate);
    var learner = new Learner(job, StateFolder.of(stateDir, "learners"));
    Services.run(spec, learner, host, port);
    LearnerLoop.Counts counts = learner.counts();
    spec.commandLine()
        .getErr()
        .format(
            Locale.ROOT,
            "Stopped: %,d examples learnt, %,d passed over, %,d releases%nThe next release waits:"
                + " %s%n",
            counts.learnt().get(),
            counts.skipped().get(),
            counts.released().get(),
            counts.currentHold().text());
    return 0;
  }

  private void tell(KafkaOptions topic, boolean paused, String outcome) {
    Subcommands.refuseOptionsBefore(spec, "leafcast learn pause --name clicks");
    try (var publisher = new Publisher(topic.cluster(), topic.topics())) {
      if (publisher.history().releases().isEmpty()) {
        throw new LeafcastException(
            topic.topics().models() + " has no release, and so nothing is learnt; check --name");
      }
      publisher.pauseLearner(paused);
    }
    spec.commandLine().getOut().println(outcome);
  }
}
