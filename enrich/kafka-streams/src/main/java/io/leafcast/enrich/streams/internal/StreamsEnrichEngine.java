package io.leafcast.enrich.streams.internal;

import io.leafcast.enrich.internal.run.EnrichEngine;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichRunner;
import io.leafcast.enrich.internal.run.EnrichSession;
import io.leafcast.kafka.internal.clients.BurstProducer;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.streams.internal.BatchingConsumer;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;

/** Runs the history enricher on Kafka Streams with {@code exactly_once_v2}. */
public final class StreamsEnrichEngine implements EnrichEngine {
  @Override
  public Kind kind() {
    return Kind.KAFKA_STREAMS;
  }

  @Override
  public Optional<Throwable> attempt(EnrichRunner runner) throws InterruptedException {
    EnrichSession session = runner.session();
    EnrichJob job = session.job();
    String id = job.applicationId();
    if (!runner.awaitSharedTurn()) {
      return Optional.empty();
    }
    var kafka =
        new HashMap<>(
            Map.of(
                "compression.type",
                "lz4",
                "topic.max.message.bytes",
                Integer.toString(runner.limits().largestScore()),
                // The enricher orders its own input, so no task waits for another of its topics.
                StreamsConfig.MAX_TASK_IDLE_MS_CONFIG,
                "-1",
                StreamsConfig.POLL_MS_CONFIG,
                "20",
                "fetch.max.wait.ms",
                "50"));
    kafka.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, "100");
    if (!session.plan().wasShuffled()) {
      // A request may wait for its event. An assembler writes its progress after its events.
      kafka.put(
          StreamsConfig.producerPrefix(BurstProducer.LAST_TOPIC), job.topics().enrichedStatus());
      // A transaction is often refused at first, while the one before it ends.
      kafka.put(StreamsConfig.producerPrefix(ProducerConfig.RETRY_BACKOFF_MS_CONFIG), "5");
    }
    EnrichTopology.changelogsByPartition(id)
        .forEach(
            topic -> TopicSetup.addPartitions(job.cluster(), topic, session.plan().partitions()));
    kafka.putAll(job.cluster().settings());
    var positions = new ConcurrentHashMap<TopicPartition, Long>();
    Set<String> sources = Set.of(job.topics().events());
    var events =
        new TopicIdentity(
            job.cluster(), job.topics().events(), session.plan().origin().eventsTopicId());
    var application =
        new StreamsInstance.Application(
            id,
            EnrichTopology.of(session, positions),
            kafka,
            runner.limits(),
            job.threads(),
            settings -> new BatchingConsumer(settings, sources, positions),
            offsets -> events.checkNow());
    try (events;
        var instance = new StreamsInstance(application, runner.stateDir(), session::close)) {
      try (Admin admin = job.cluster().admin()) {
        instance.leaveEarlierMembership(admin, id);
      }
      instance.start(runner::announce);
      runner.await(
          () -> {
            session.requireCurrent();
            return instance.failure().isPresent();
          });
      return instance.failure();
    }
  }
}
