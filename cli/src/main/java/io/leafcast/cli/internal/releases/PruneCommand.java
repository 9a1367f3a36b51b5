package io.leafcast.cli.internal.releases;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.prune.PruningPlan;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "prune",
    description =
        "Free the versions that no event from a time on needs. It keeps a way back, and what"
            + " waiting labels need.",
    footer = {"", "Example:", "  leafcast models prune --before -30d --name clicks"})
@HelpLayout(topics = {"models", "metrics"})
final class PruneCommand implements Runnable {
  @Spec CommandSpec spec;

  @Option(
      names = "--before",
      required = true,
      paramLabel = "TIME",
      description = "Events before it may no longer be scored or replayed.")
  Instant before;

  @Option(names = "--dry-run", description = "Only say what would be freed.")
  boolean dryRun;

  @Option(
      names = "--ignore-labels",
      description = "Also free what waiting labels need, as when the monitor is gone for good.")
  boolean ignoresLabels;

  @Mixin ReleaseOptions topic;

  @Override
  public void run() {
    PruningPlan plan;
    List<Integer> pruned;
    try (Publisher publisher = topic.open();
        var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      plan = publisher.planPruning(before, ignoresLabels ? null : topic.kafka.topics().metrics());
      ReleaseHistory history = publisher.history();
      pruned =
          dryRun
              ? plan.unneeded().stream()
                  .filter(version -> !history.isPruned(version))
                  .sorted()
                  .toList()
              : publisher.prune(plan, progress);
    }
    PrintWriter out = spec.commandLine().getOut();
    if (topic.json) {
      out.format(
          "{\"%s\":%s,\"keptForRollback\":%s,\"keptForLabels\":%s}%n",
          dryRun ? "wouldPrune" : "pruned", pruned, plan.forRollback(), plan.forLabels());
      return;
    }
    out.println(
        pruned.isEmpty()
            ? "Nothing to prune"
            : (dryRun ? "Would prune " : "Pruned ") + VersionListing.name(pruned));
    if (!plan.forRollback().isEmpty()) {
      out.println("Kept " + VersionListing.name(plan.forRollback()) + " for a rollback");
    }
    if (!plan.forLabels().isEmpty()) {
      out.println(
          "Kept "
              + VersionListing.name(plan.forLabels())
              + " for events that still wait for their labels");
    }
  }
}
