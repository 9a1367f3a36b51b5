package io.leafcast.cli.internal.releases;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.PipelineSettingOptions;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.cli.internal.options.Subcommands;
import io.leafcast.internal.messages.UserText;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.SettingsStore;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.List;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "settings",
    description = "Show or change the settings that every command of a pipeline goes by.",
    footer = {
      "",
      "Examples:",
      "  leafcast settings --name payments",
      "  leafcast settings set --id-field id --label-wait 60d --name payments"
    })
@HelpLayout(topics = {"models"})
public final class SettingsCommand implements Runnable {
  @Spec CommandSpec spec;
  @Mixin ReleaseOptions topic;

  @Override
  public void run() {
    try (Publisher publisher = topic.open()) {
      print(publisher.history().settings().latest(), topic.json);
    }
  }

  @Command(
      name = "set",
      description = "Store settings in the model topic. Those that are not named stay as they are.",
      footer = {
        "",
        "Example:",
        "  leafcast settings set --id-field id --label-wait 60d --keep 90d"
      })
  @HelpLayout(topics = {"models", "events", "enriched", "scores", "dead-letters"})
  void set(@Mixin PipelineSettingOptions flags, @Mixin ReleaseOptions own) {
    SettingValues given = flags.values();
    if (given.isEmpty()) {
      throw new WrongCallException("name a setting, as in: leafcast settings set --id-field id");
    }
    change(own, given::over);
  }

  @Command(
      name = "unset",
      description = "Take stored settings away. The topics keep the retention that they have.",
      footer = {"", "Example:", "  leafcast settings unset event-root"})
  @HelpLayout(topics = {"models"})
  void unset(
      @Parameters(
              arity = "1..*",
              paramLabel = "SETTING",
              description = "A flag's name, such as id-field.")
          List<String> names,
      @Mixin ReleaseOptions own) {
    List<PipelineSetting> settings = names.stream().map(PipelineSetting::named).toList();
    change(
        own,
        stored -> {
          var left = new HashMap<>(stored.values());
          settings.forEach(left::remove);
          return new SettingValues(left);
        });
  }

  private void change(ReleaseOptions own, UnaryOperator<SettingValues> change) {
    Subcommands.refuseOptionsBefore(spec, "leafcast settings set --id-field id --name clicks");
    try (Publisher publisher = own.open()) {
      print(new SettingsStore(publisher).change(change), own.json);
    }
  }

  private void print(SettingValues stored, boolean json) {
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      out.println(stored.statement());
    } else if (stored.isEmpty()) {
      out.println(
          "No settings are stored. Run: leafcast settings set --id-field id --label-wait 60d");
    } else {
      stored
          .byWord()
          .forEach(
              (name, value) -> out.format("%-13s %s%n", name, UserText.printable(value, 1000)));
    }
  }
}
