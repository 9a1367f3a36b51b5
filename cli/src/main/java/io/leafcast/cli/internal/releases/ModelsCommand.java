package io.leafcast.cli.internal.releases;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.AtOption;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.OverrideOptions;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.cli.internal.options.RolloutOptions;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolledBack;
import io.leafcast.options.internal.KafkaOptions;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "models",
    description = "List, fetch, judge, promote, roll back and prune published versions.",
    subcommands = {JudgeCommand.class, PruneCommand.class},
    footer = {"", "Example:", "  leafcast models list --name clicks"},
    synopsisSubcommandLabel = "COMMAND")
public final class ModelsCommand {
  private static final int MOST_LISTED = 20;

  @Spec CommandSpec spec;

  @Command(
      name = "list",
      description = "Show the latest versions and releases, newest first.",
      footer = {"", "Example:", "  leafcast models list --name clicks"})
  @HelpLayout(topics = {"models"})
  void list(
      @Option(names = "--all", description = "Show every one, as --json always does.") boolean all,
      @Mixin ReleaseOptions topic) {
    try (Publisher publisher = topic.open()) {
      var listing = new VersionListing(publisher.history(), Instant.now());
      int most = all || topic.json ? Integer.MAX_VALUE : MOST_LISTED;
      spec.commandLine()
          .getOut()
          .print(topic.json ? listing.json(most) + "\n" : listing.table(most));
      if (!topic.json && publisher.history().releases().size() > most) {
        spec.commandLine().getOut().println("Pass --all for the rest.");
      }
    }
  }

  @Command(
      name = "get",
      description = "Write a version to a model file.",
      footer = {"", "Example:", "  leafcast models get 2 --out second.model --name clicks"})
  @HelpLayout(topics = {"models"})
  void get(
      @Parameters(paramLabel = "N", description = "The version.") int version,
      @Option(
              names = "--out",
              required = true,
              paramLabel = "MODEL",
              description = "Where to write it.")
          String out,
      @Mixin KafkaOptions kafka) {
    var location = new ModelLocation(out);
    location.checkWritable(Stream.empty());
    try (var publisher = new Publisher(kafka.cluster(), kafka.topics())) {
      location.write(publisher.file(version));
    }
    spec.commandLine().getErr().println("Wrote version " + version + " to " + out);
  }

  @Command(
      name = "promote",
      description =
          "Make a stored version live, which ends a canary or shadow; or put it on trial.",
      footer = {"", "Example:", "  leafcast models promote 2 --name clicks"})
  @HelpLayout(topics = {"models", "enriched"})
  void promote(
      @Parameters(paramLabel = "N", description = "The version.") int version,
      @Mixin RolloutOptions rollout,
      @Mixin AtOption at,
      @Mixin OverrideOptions overrides,
      @Mixin ReleaseOptions topic) {
    topic.release(
        publisher -> {
          try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
            return overrides
                .releases(publisher, progress)
                .promote(version, at.time, rollout.mode());
          }
        });
  }

  @Command(
      name = "rollback",
      description =
          "End a canary or shadow, or else go back to the version that was live before. Pending"
              + " releases are cancelled.",
      footer = {"", "Example:", "  leafcast models rollback --name clicks"})
  @HelpLayout(topics = {"models", "enriched"})
  void rollBack(
      @Option(
              names = "--revoke",
              description = "Also withdraw that version from events that still wait.")
          boolean revoke,
      @Option(
              names = "--trees",
              description =
                  "Go back to the last version with other trees. --revoke then covers every version"
                      + " with the live ones.")
          boolean trees,
      @Mixin ReleaseOptions topic) {
    try (Publisher publisher = topic.open()) {
      RolledBack done = trees ? publisher.rollBackTrees(revoke) : publisher.rollBack(revoke);
      PrintWriter out = spec.commandLine().getOut();
      if (topic.json) {
        ObjectNode json = VersionListing.json(done.released()).put("sameTrees", done.keepsTrees());
        done.revoked().forEach(json.putArray("revoked")::add);
        out.println(json);
      } else {
        out.println(VersionListing.describe(done.released(), done.revoked()));
      }
      done.warning().ifPresent(new ProgressPrinter(spec.commandLine().getErr())::warning);
    }
  }
}
