package io.leafcast.enrich.internal.routing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The enricher on an engine that delivers records and messages in a random order, and restarts
 * operators at random.
 */
final class SimulatedEngine implements Assembler.Output, OperatorContext.Logs {
  /** An event in a partition. It is written under its field "row", or else its id. */
  record Logged(int source, long offset, long timestamp, Map<String, Object> fields) {}

  final SimulatedLog labels = new SimulatedLog();
  final SimulatedLog examples = new SimulatedLog();
  boolean assumesNegative = true;

  /** By partition, the offsets that retention has removed. */
  final Map<Integer, LongPredicate> removed = new HashMap<>();

  final Map<String, MapStore> stores = new TreeMap<>();
  final Map<String, Deque<byte[]>> channels = new TreeMap<>();

  /** The headers that were written, by the events' ids. */
  final Map<Long, byte[]> written = new TreeMap<>();

  final Map<Integer, Progress> progress = new HashMap<>();
  private final Random random;
  private final List<List<Logged>> logs;
  private OperatorContext context;

  /** The operators take up a new one as they run. */
  HistoryPlan plan;

  /** Whether groups that are behind get old records. */
  boolean fills = true;

  /** What a router that has read its whole log is told of the time. */
  long watermark = Long.MAX_VALUE - 1;

  private List<Router> routers;
  private List<Shard> shards;
  private List<Assembler> assemblers;

  SimulatedEngine(long seed, List<List<Logged>> logs) {
    random = new Random(seed);
    this.logs = logs;
  }

  /** Makes every operator anew from its store. The cache holds only a few keys. */
  void start(HistoryPlan plan) {
    this.plan = plan;
    context =
        new OperatorContext(
            epoch -> this.plan,
            partition -> progress.containsKey(partition) ? progress.get(partition).done() : 0,
            new EnrichCounts(),
            random.nextBoolean() ? 5_000 : 1 << 20,
            this);
    routers =
        IntStream.range(0, plan.partitions())
            .mapToObj(source -> new Router(context, source, store("router" + source), this::send))
            .toList();
    shards =
        IntStream.range(0, plan.shards())
            .mapToObj(shard -> new Shard(context, shard, store("shard" + shard), this::send))
            .toList();
    assemblers =
        IntStream.range(0, plan.partitions())
            .mapToObj(
                partition ->
                    new Assembler(context, partition, store("assembler" + partition), this))
            .toList();
  }

  /** Takes random steps until so many events are written. */
  void runUntil(int events) {
    for (int step = 0; written.size() < events; step++) {
      assertThat(step).as("steps, with %d events written", written.size()).isLessThan(200_000);
      int partition = random.nextInt(assemblers.size());
      int choice = random.nextInt(100);
      if (choice < 15) {
        read(Math.min(random.nextInt(routers.size()), random.nextInt(routers.size())));
      } else if (choice < 80) {
        deliver();
      } else if (choice < 90) {
        shards.stream().skip(partition).limit(1).forEach(Shard::tick);
      } else if (choice < 99) {
        assemblers.get(partition).release();
      } else if (random.nextBoolean()) {
        start(context.plan());
      }
    }
  }

  /**
   * Gives every operator the two ticks in which it deletes old state and sees that none is left.
   */
  void runUntilQuiet() {
    for (int tick = 0; tick < 2; tick++) {
      routers.forEach(Router::tick);
      shards.forEach(Shard::tick);
      assemblers.forEach(Assembler::release);
    }
  }

  @Override
  public LabelLog labels() {
    return labels;
  }

  @Override
  public LabelLog examples() {
    return examples;
  }

  @Override
  public boolean hasRemoved(int partition, long from, long to) {
    return LongStream.range(from, to).anyMatch(removed.getOrDefault(partition, offset -> false));
  }

  @Override
  public NavigableMap<Long, byte[]> written(int partition, long from) {
    return new TreeMap<>();
  }

  @Override
  public void event(int partition, byte[] payload, byte[] history) {
    assertThat(written.put(Long.valueOf(new String(payload, UTF_8)), history))
        .as("a second record")
        .isNull();
  }

  @Override
  public void progress(Progress next) {
    progress.put(next.partition(), next);
  }

  private MapStore store(String name) {
    return stores.computeIfAbsent(name, first -> new MapStore());
  }

  private void read(int source) {
    Router router = routers.get(source);
    List<Logged> log = logs.get(source);
    router.accept(records(log, router.position()));
    if (router.position() == log.size()) {
      router.advance(log.size(), watermark);
    }
    if (fills) {
      router
          .behind()
          .ifPresent(
              from -> {
                List<SourceRecord> old = records(log, from);
                router.fill(old, old.isEmpty() ? from : old.get(old.size() - 1).offset() + 1);
              });
    }
    router.tick();
  }

  private List<SourceRecord> records(List<Logged> log, long from) {
    return log.stream()
        .skip(from)
        .dropWhile(this::isRemoved)
        .takeWhile(record -> !isRemoved(record))
        .limit(random.nextInt(30))
        .map(
            record ->
                new SourceRecord(
                    record.offset(),
                    record.timestamp(),
                    () -> new MapEvent(record.fields()),
                    record.fields().containsKey("warm-up")
                        ? null
                        : record
                            .fields()
                            .getOrDefault("row", record.fields().get("id"))
                            .toString()
                            .getBytes(UTF_8),
                    new SourceRecord.Reading(
                        new EventLayout("id", false, null), null, assumesNegative, column -> false),
                    key -> true))
        .toList();
  }

  private boolean isRemoved(Logged record) {
    return hasRemoved(record.source(), record.offset(), record.offset() + 1);
  }

  private void send(OperatorMessage message) {
    channels
        .computeIfAbsent(
            (message.kind().isForAShard() ? "UPDATES" : message.kind())
                + " "
                + message.group()
                + " "
                + message.from()
                + " "
                + message.to(),
            first -> new ArrayDeque<>())
        .add(message.toBytes());
  }

  private void deliver() {
    List<Deque<byte[]>> filled =
        channels.values().stream().filter(channel -> !channel.isEmpty()).toList();
    if (filled.isEmpty()) {
      return;
    }
    OperatorMessage message =
        OperatorMessage.read(filled.get(random.nextInt(filled.size())).remove());
    if (message.kind().isForAShard()) {
      shards.get(message.to()).accept(message);
    } else {
      assemblers.get(message.to()).add(message);
      assemblers.get(message.to()).release();
    }
  }
}
