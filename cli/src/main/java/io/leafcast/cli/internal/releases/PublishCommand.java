package io.leafcast.cli.internal.releases;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.AtOption;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.OverrideOptions;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.cli.internal.options.RolloutOptions;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.PublishGate;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "publish",
    description = "Store a model as the next version, and make it live or put it on trial.",
    footer = {
      "",
      "Examples:",
      "  leafcast publish clicks.model --name clicks",
      "  leafcast publish clicks.model --name clicks --canary 10 --gate today.csv"
    })
@HelpLayout(
    common = {"--name", "--bootstrap-servers", "--canary", "--shadow", "--gate", "--at"},
    topics = {"models", "events", "enriched"})
public final class PublishCommand implements Runnable {
  @Parameters(paramLabel = "MODEL", description = "A model file.")
  String file;

  @Option(
      names = "--gate",
      paramLabel = "DATA",
      description = "Refuse the model if its log loss on these rows is above the live version's.")
  List<Path> gate = List.of();

  @Mixin RolloutOptions rollout;
  @Mixin AtOption at;
  @Mixin OverrideOptions overrides;
  @Mixin ReleaseOptions topic;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, Evaluation.SETTINGS);
  }

  @Override
  public void run() {
    Publisher.checkTime(at.time);
    RolloutMode mode = rollout.mode();
    Settings settings = flags.settings();
    if (gate.isEmpty() && !settings.given().isEmpty()) {
      throw new WrongCallException(
          "--" + settings.given().keySet().iterator().next() + " needs --gate");
    }
    Model model = new ModelLocation(file).load();
    var progress = new ProgressPrinter(spec.commandLine().getErr());
    topic.release(
        publisher -> {
          Optional<Model> live = publisher.live().map(Model::new);
          if (!gate.isEmpty()) {
            progress.note(
                live.map(
                        current ->
                            new PublishGate(current, model)
                                .check(TableSource.of(gate), settings, progress::warning))
                    .orElse("No version is live, so the gate is open"));
          }
          try (progress) {
            return overrides.releases(publisher, progress).publish(model, at.time, mode);
          }
        });
  }
}
