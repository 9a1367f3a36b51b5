package io.leafcast.benchmarks.internal.serve;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.status.Api;
import io.leafcast.service.internal.status.Page;
import io.leafcast.service.internal.status.Status;
import io.leafcast.service.internal.status.WebServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/**
 * Leafcast's own server, doing only the trips through the log: the append, and perhaps the read of
 * the enriched record.
 */
public final class FloorServer implements Status, Api {
  private final Topics topics;
  private final Producer<byte[], byte[]> producer;
  private final boolean readsHistory;
  private final Map<Long, CompletableFuture<Boolean>> enriched = new ConcurrentHashMap<>();
  private volatile boolean isReading;

  private FloorServer(Cluster cluster, Topics topics, boolean readsHistory) {
    this.topics = topics;
    this.readsHistory = readsHistory;
    producer = cluster.producer(Map.of("linger.ms", "0"));
  }

  /**
   * Takes the brokers, the name, the port, and whether to wait for history. The events have one
   * partition.
   */
  public static void main(String[] args) throws InterruptedException {
    var cluster = new Cluster(Map.of(Cluster.SERVERS, args[0]));
    var floor = new FloorServer(cluster, Topics.named(args[1]), Boolean.parseBoolean(args[3]));
    try (var server = new WebServer("127.0.0.1", Integer.parseInt(args[2]), floor)) {
      if (floor.readsHistory) {
        floor.read(cluster);
      }
      Thread.currentThread().join();
    }
  }

  @Override
  public boolean isReady() {
    return isReading || !readsHistory;
  }

  @Override
  public Api api() {
    return this;
  }

  @Override
  public boolean has(String path) {
    return path.equals("/v1/score");
  }

  @Override
  public boolean isProbe(String path) {
    return false;
  }

  @Override
  public Page answer(Call call) {
    long offset =
        Cluster.await(producer.send(new ProducerRecord<>(topics.events(), call.body()))).offset();
    if (readsHistory) {
      arrivalOf(offset).join();
      enriched.remove(offset);
    }
    return Page.json("{}");
  }

  @Override
  public Page refusal(String path, int status, String reason) {
    return Page.text(status, reason);
  }

  @Override
  public void warmUpBy(BiConsumer<String, byte[]> post) {}

  private CompletableFuture<Boolean> arrivalOf(long offset) {
    return enriched.computeIfAbsent(offset, first -> new CompletableFuture<>());
  }

  private void read(Cluster cluster) {
    var partition = new TopicPartition(topics.enriched(), 0);
    try (var consumer = cluster.consumer(Map.of("isolation.level", "read_uncommitted"))) {
      consumer.assign(List.of(partition));
      consumer.position(partition);
      isReading = true;
      while (isReading) {
        consumer
            .poll(Duration.ofSeconds(1))
            .forEach(
                record ->
                    arrivalOf(
                            Enrichment.read(
                                    record.headers().lastHeader(HeaderNames.HISTORY).value())
                                .offset())
                        .complete(true));
      }
    }
  }
}
