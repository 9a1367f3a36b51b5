package io.leafcast.cli.internal.streaming;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.enrich.internal.status.EnrichedView;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.options.internal.KafkaOptions;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "tail",
    description = "Print a topic's committed records as JSON Lines, from its start, and follow it.",
    footer = {
      "",
      "Examples:",
      "  leafcast tail --name clicks --from now",
      "  leafcast tail dead-letters --name clicks --until now"
    })
@HelpLayout(
    topics = {"events", "enriched", "scores", "dead-letters", "labels", "examples", "metrics"})
public final class TailCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "TOPIC",
      defaultValue = "scores",
      description =
          "scores, dead-letters, metrics, examples, labels, events or enriched. Default: scores.")
  String which;

  @Option(names = "--from", paramLabel = "TIME", description = "Start here, such as now or -10m.")
  @Nullable Instant from;

  @Option(names = "--until", paramLabel = "TIME", description = "End here, such as now.")
  @Nullable Instant until;

  @Option(
      names = {"-n", "--max"},
      paramLabel = "N",
      description = "End after this many records.")
  long max = Long.MAX_VALUE;

  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    Topics topics = kafka.topics();
    Topic kind =
        Stream.of(Topic.values())
            .filter(each -> each != Topic.MODELS && each.word().equals(which))
            .findAny()
            .orElseThrow(
                () ->
                    new WrongCallException(
                        "tail shows scores, dead-letters, metrics, examples, labels, events or"
                            + " enriched, not "
                            + UserText.quote(which)));
    String topic = topics.of(kind);
    Cluster cluster = kafka.cluster();
    if (which.matches("labels|examples|metrics")) {
      TopicSetup.prepareFeedback(cluster, topics);
    } else if (which.equals("enriched")) {
      TopicSetup.prepare(cluster, topics).prepareEnriched(cluster, topics);
    } else {
      TopicSetup.prepare(cluster, topics);
    }
    var enriched = new EnrichedView(cluster, topics);
    PrintWriter out = spec.commandLine().getOut();
    var stopped = new AtomicBoolean();
    try (var signalHandler = Signals.onStop(() -> stopped.set(true));
        var decoder = new RecordDecoder(kafka.schemaRegistry(), cluster);
        var reader = new TopicReader(cluster, topic, from, until)) {
      for (long left = max;
          left > 0 && !stopped.get() && !out.checkError() && !reader.isAtEnd(); ) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (left-- > 0) {
            out.append(
                    which.equals("dead-letters")
                        ? RecordDecoder.deadLetter(record).toString()
                        : which.equals("enriched")
                            ? enriched.json(record, decoder.value(record))
                            : decoder.value(record))
                .append('\n');
          }
        }
      }
    }
    return 0;
  }
}
