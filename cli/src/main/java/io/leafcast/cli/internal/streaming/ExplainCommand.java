package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.scorer.internal.audit.AuditTrail;
import io.leafcast.scorer.internal.audit.EventSearch;
import java.time.Instant;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "explain",
    description = "Show how an event came by its score, and check it by scoring the event again.",
    footer = {
      "",
      "Example:",
      "  leafcast explain 4711 --name payments --from -7d",
      "",
      "It exits with 0 only where the event was scored again to the same bits."
    })
@HelpLayout(
    common = {"--name", "--bootstrap-servers", "--from", "--until", "--reasons", "--json"},
    topics = {"models", "events", "enriched", "scores", "labels"})
public final class ExplainCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "ID", description = "The eventId of its score.")
  String id;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Search only the events that were logged from then on, such as -7d.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Search only those that were logged before then.")
  @Nullable Instant until;

  @Option(names = "--reasons", paramLabel = "K", description = "The count of reasons. Default: 5.")
  int reasons = 5;

  @Option(names = "--json", description = "Print it as JSON.")
  boolean json;

  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    AuditTrail trail = EventSearch.explain(kafka.deployment(), id, from, until, reasons);
    spec.commandLine().getOut().print(json ? trail.json() + "\n" : trail.text());
    return trail.agrees().orElse(false) ? 0 : 1;
  }
}
