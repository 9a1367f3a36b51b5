package io.leafcast.options.internal;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that describe an {@link EnrichJob}, on any engine. */
public final class EnrichOptions {
  @Parameters(
      arity = "0..*",
      paramLabel = "MODEL",
      description = "Model files whose history to compute, besides that of the published versions.")
  List<String> models = List.of();

  @Mixin EventOptions events;

  @Option(
      names = "--application-id",
      paramLabel = "ID",
      description = "The name that the state is kept under. Default: leafcast-enrich-NAME.")
  @Nullable String applicationId;

  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "Where new features start. Default: the earliest event.")
  @Nullable Instant from;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "End once every event before this time is enriched, such as now.")
  @Nullable Instant until;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      defaultValue = "${env:LEAFCAST_PARALLELISM}",
      description = "Threads, or Flink subtasks. Default: 1, or the Flink cluster's own.")
  @Nullable Integer parallelism;

  @Option(
      names = "--allow-cold",
      description = "Rebuild the history even if retention has removed events that it needs.")
  boolean allowCold;

  @Mixin KafkaOptions kafka;

  public EnrichJob job(Function<String, Model> loader) {
    List<HistoryDefinition> histories = EnrichJob.historiesOf(models.stream().map(loader).toList());
    if (ApplicationIds.ofScorer(kafka.name).equals(applicationId)) {
      throw new WrongCallException("enrich needs an --application-id other than the scorer's");
    }
    String id = applicationId == null ? ApplicationIds.ofEnricher(kafka.name) : applicationId;
    Deployment deployment = kafka.deployment();
    ApplicationIds.check(id);
    return new EnrichJob(
        deployment, id, events.values(), histories, from, until, parallelism, allowCold);
  }
}
