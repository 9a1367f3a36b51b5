package io.leafcast.cli.internal.releases;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.ReleaseOptions;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.monitor.internal.verdict.Judgement;
import io.leafcast.monitor.internal.verdict.Verdict;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "judge",
    description =
        "Say whether a canary or shadow is better than the live version. You may ask as often as"
            + " you like. The exit code is 0 for better, 3 for worse and 4 for not yet known.",
    footer = {"", "Example:", "  leafcast models judge --wait 10m --name clicks"})
@HelpLayout(topics = {"models", "metrics"})
final class JudgeCommand implements Callable<Integer> {
  private static final int WORSE = 3;
  private static final int NOT_YET_KNOWN = 4;

  @Spec CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "N",
      description = "The version. Default: the canary, or else the shadow.")
  @Nullable Integer version;

  @Option(
      names = "--act",
      description = "Promote it if it is better, and roll it back if it is worse.")
  boolean acts;

  @Option(
      names = "--wait",
      paramLabel = "DURATION",
      description = "Keep asking for up to this long, such as 10m, until the verdict is known.")
  Duration wait = Duration.ZERO;

  @Mixin ReleaseOptions topic;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    try (Publisher publisher = topic.open()) {
      if (!wait.isZero()) {
        spec.commandLine()
            .getErr()
            .println(
                "Waiting up to "
                    + Spans.text(wait.toMillis())
                    + " for the monitor to join enough labels");
      }
      Judgement judgement = Judgement.await(topic.kafka.deployment(), publisher, version, wait);
      if (!topic.json) {
        print(judgement, out);
      }
      Optional<ReleaseHistory.Released> released =
          acts ? judgement.act(publisher) : Optional.empty();
      if (topic.json) {
        ObjectNode json = judgement.verdict().json();
        json.set("released", released.map(VersionListing::json).orElse(null));
        out.println(json);
      } else {
        released.map(VersionListing::describe).ifPresent(out::println);
      }
      return switch (judgement.verdict().outcome()) {
        case BETTER -> 0;
        case WORSE -> WORSE;
        case NOT_YET_KNOWN -> NOT_YET_KNOWN;
      };
    }
  }

  private static void print(Judgement judgement, PrintWriter out) {
    Verdict verdict = judgement.verdict();
    out.println(verdict.headline() + ".");
    out.println(verdict.evidence());
    if (!judgement.figures().hasWindows()) {
      out.println(
          "No window of it has closed yet. If that lasts, check that events are scored, and that"
              + " the monitor runs.");
    }
    if (verdict.outcome() == Verdict.Outcome.NOT_YET_KNOWN) {
      judgement
          .early()
          .ifPresent(
              early -> {
                out.format(
                    "Early figures, on the labels that came within %s, decide nothing:%n",
                    Spans.text(early.labelAge()));
                printEarly(verdict.trial().live(), early.live().figures(), out);
                printEarly(verdict.trial().challenger(), early.challenger().figures(), out);
              });
    }
  }

  private static void printEarly(int number, JsonNode figures, PrintWriter out) {
    Function<String, String> figure =
        name ->
            figures.path(name).isNumber()
                ? String.format(Locale.ROOT, "%.3f", figures.path(name).asDouble())
                : "-";
    out.format(
        Locale.ROOT,
        "  version %d: %,d events, %,d positive, AUC %s, precision %s, recall %s%n",
        number,
        figures.path("labelled").asLong(),
        figures.path("positives").asLong(),
        figure.apply("auc"),
        figure.apply("precision"),
        figure.apply("recall"));
  }
}
