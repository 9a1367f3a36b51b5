package io.leafcast.cli.internal.releases;

import io.leafcast.cli.internal.options.AtOption;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.cli.internal.options.RolloutOptions;
import io.leafcast.internal.messages.UserText;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.options.internal.KafkaOptions;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "models",
    description = "List, fetch, promote, roll back and prune published versions.",
    footer = {"", "Example:", "  leafcast models list --name clicks"},
    synopsisSubcommandLabel = "COMMAND")
public final class ModelsCommand {
  @Spec CommandSpec spec;

  @Command(
      name = "list",
      description = "Show the versions and releases.",
      footer = {"", "Example:", "  leafcast models list --name clicks"})
  void list(@Mixin ReleaseOptions topic) {
    try (Publisher publisher = topic.open()) {
      var listing = new VersionListing(publisher.history(), Instant.now());
      spec.commandLine().getOut().print(topic.json ? listing.json() + "\n" : listing.table());
    }
  }

  @Command(
      name = "get",
      description = "Write a version to a model file.",
      footer = {"", "Example:", "  leafcast models get 2 --out second.model --name clicks"})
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
  void promote(
      @Parameters(paramLabel = "N", description = "The version.") int version,
      @Mixin RolloutOptions rollout,
      @Mixin AtOption at,
      @Mixin ReleaseOptions topic) {
    topic.release(publisher -> publisher.promote(version, at.time, rollout.mode()));
  }

  @Command(
      name = "rollback",
      description =
          "End a canary or shadow, or else go back to the version that was live before. Pending"
              + " releases are cancelled.",
      footer = {"", "Example:", "  leafcast models rollback --name clicks"})
  void rollBack(
      @Option(
              names = "--revoke",
              description = "Also withdraw that version from events that still wait.")
          boolean revoke,
      @Mixin ReleaseOptions topic) {
    topic.release(publisher -> publisher.rollBack(revoke));
  }

  @Command(
      name = "prune",
      description = "Free the versions that no event from a time on needs.",
      footer = {"", "Example:", "  leafcast models prune --before -30d --name clicks"})
  void prune(
      @Option(
              names = "--before",
              required = true,
              paramLabel = "TIME",
              description = "Events before it may no longer be scored or replayed.")
          Instant before,
      @Mixin ReleaseOptions topic) {
    try (Publisher publisher = topic.open()) {
      List<Integer> pruned = publisher.prune(before);
      spec.commandLine()
          .getOut()
          .println(
              topic.json
                  ? "{\"pruned\":" + pruned + "}"
                  : pruned.isEmpty()
                      ? "Nothing to prune"
                      : "Pruned versions "
                          + UserText.list(pruned.stream().map(String::valueOf).toList()));
    }
  }
}
