package io.leafcast.enrich.internal.routing;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.state.StoredQueue;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The third operator: it holds one partition's events until all their answers are in, and hands
 * them on in order.
 */
public final class Assembler {
  private static final int MOST_IN_A_CALL = 20_000;
  private static final String SPANS = "spans";

  /** Takes what the enricher writes. All of one call belongs in one transaction. */
  public interface Output {
    /** {@code history} is an {@link Enrichment}'s bytes. */
    void event(int partition, byte[] payload, byte[] history);

    void progress(Progress progress);
  }

  /** An event, with the keys of an {@link Enrichment}. */
  record Waiting(long offset, byte[] payload, Map<String, String> keys) {
    static Waiting read(AvroInput in) {
      return new Waiting(in.readLong(), in.readBytes(), in.readMap(AvroInput::readString));
    }

    void write(AvroOutput out) {
      out.writeLong(offset).writeBytes(payload).writeMap(keys, out::writeString);
    }
  }

  /** A group's answers by their senders, and where its values go among all. */
  private record Answers(List<StoredQueue<KeyValues>> queues, int[][] places, int first, int end) {}

  private final OperatorContext context;
  private final int partition;
  private final StateStore store;

  private final Output out;
  private final StoredQueue<Waiting> events;
  private final Map<Long, Answers> groups = new LinkedHashMap<>();

  private final AvroOutput buffer = new AvroOutput();

  /**
   * What was written before a crash, and never committed. A request may have been answered from it,
   * and a label that has come late since then would change it. So those values stand.
   */
  private final NavigableMap<Long, byte[]> written;

  private HistoryPlan plan;
  private LeftoverState leftovers;

  /** The groups that events wait for, and the ids of their features. */
  private List<Answers> served = List.of();

  private long[] ids = {};
  private byte[] idBytes = {};

  /** By group, the span of each sender of its answers. */
  private final Map<Long, long[]> spans = new TreeMap<>();

  private @Nullable Progress reported;

  public Assembler(OperatorContext context, int partition, StateStore store, Output out) {
    this.context = context;
    this.partition = partition;
    this.store = store;
    this.out = out;
    plan = context.plan();
    leftovers = new LeftoverState(plan, store);
    events = new StoredQueue<>(spaceOf(plan.origin().id()).child("events"), Waiting::read);
    OperatorContext.Logs logs = context.logs();
    written =
        logs == null ? new TreeMap<>() : logs.written(partition, context.firstUnwritten(partition));
    openGroups();
  }

  /** Takes a message. Call {@link #release} before the engine can commit. */
  public void add(OperatorMessage message) {
    follow(context.planFor(message));
    Answers group = groups.get(message.group());
    StoredQueue<?> queue =
        group != null
            ? group.queues().get(message.from())
            : message.group() == plan.origin().id() ? events : null;
    if (queue != null) {
      queue.add(message.entries());
      queue.advance(message.nextOffset(), 0);
    }
    Long span = message.spans().get(message.group());
    long[] known = spans.get(message.group());
    if (span != null && known != null && known[message.from()] != span) {
      known[message.from()] = span;
      spaceOf(message.group()).putLongs(SPANS, known);
    }
  }

  /**
   * Sends on all that waits here, for an engine whose assemblers get other stores with a shuffle.
   */
  public void handOver(Consumer<OperatorMessage> successor) {
    groups.forEach(
        (id, group) ->
            handOver(
                group.queues().get(0),
                KeyValues::write,
                new Outbox(OperatorMessage.Kind.ANSWERS, plan, id, 0, partition, successor)));
    handOver(
        events,
        Waiting::write,
        new Outbox(
            OperatorMessage.Kind.EVENTS,
            plan,
            plan.origin().id(),
            partition,
            partition,
            successor));
  }

  private static <T> void handOver(
      StoredQueue<T> queue, BiConsumer<T, AvroOutput> writer, Outbox outbox) {
    for (T entry = queue.peek(); entry != null; entry = queue.peek()) {
      writer.accept(entry, outbox.entries);
      queue.remove();
      if (outbox.isFull() || queue.peek() == null) {
        outbox.send(0, 0, Map.of(), false);
      }
    }
    queue.save();
  }

  /**
   * Writes the events that are complete, and saves the rest. The engine also calls it many times a
   * second. Returns whether more is ready.
   */
  public boolean release() {
    follow(context.plan());
    leftovers.deleteSome();
    long answered = answered(served);
    long firstUnwritten = context.firstUnwritten(partition);
    Waiting next = events.peek();
    for (int left = MOST_IN_A_CALL; left > 0 && next != null && next.offset() < answered; left--) {
      if (next.offset() >= firstUnwritten) {
        write(next);
      }
      events.remove();
      next = events.peek();
    }
    long done = next == null ? events.nextOffset() : next.offset();
    for (Answers group : groups.values()) {
      for (StoredQueue<KeyValues> queue : group.queues()) {
        skipTo(queue, done);
        queue.save();
      }
    }
    events.save();
    long known = Math.max(firstUnwritten, done);
    var progress =
        new Progress(
            partition,
            plan.origin().eventsTopicId(),
            plan.epoch(),
            known,
            answered < known,
            longestSpans(),
            Math.min(known, answered(groups.values())));
    if (!progress.equals(reported)) {
      reported = progress;
      out.progress(progress);
    }
    return next != null && next.offset() < answered;
  }

  private void follow(HistoryPlan latest) {
    if (latest.epoch() > plan.epoch()) {
      plan = latest;
      leftovers = new LeftoverState(plan, store);
      openGroups();
    }
  }

  /**
   * A group that the plan still has keeps its queues, which may hold answers that are not saved.
   */
  private void openGroups() {
    var before = new HashMap<>(groups);
    groups.clear();
    spans.clear();
    int first = 0;
    for (FeatureGroup group : plan.groups()) {
      Answers open = before.get(group.id());
      int end =
          first + (plan.filling().contains(group.id()) ? 0 : group.history().features().size());
      int[][] places =
          KeyLayout.of(group.history()).stream().map(KeyLayout::features).toArray(int[][]::new);
      List<StoredQueue<KeyValues>> queues =
          queuesOf(group, open == null ? List.of() : open.queues());
      groups.put(group.id(), new Answers(queues, places, first, end));
      spans.put(group.id(), Arrays.copyOf(spaceOf(group.id()).longs(SPANS), queues.size()));
      first = end;
    }
    served = plan.served().stream().map(group -> requireNonNull(groups.get(group.id()))).toList();
    ids = plan.servedIds();
    idBytes = Enrichment.bytesOf(ids);
  }

  private List<StoredQueue<KeyValues>> queuesOf(
      FeatureGroup group, List<StoredQueue<KeyValues>> open) {
    return IntStream.range(0, group.isShuffled() ? plan.shards() : 1)
        .mapToObj(
            from ->
                from < open.size()
                    ? open.get(from)
                    : new StoredQueue<>(spaceOf(group.id()).child("q" + from), KeyValues::read))
        .toList();
  }

  private StateSpace spaceOf(long id) {
    return StateSpace.of(store, id).child(plan.stateName("assembler", partition));
  }

  /** A shard with few keys may have begun late, or not at all. */
  private Map<Long, Long> longestSpans() {
    var longest = new TreeMap<Long, Long>();
    spans.forEach((group, own) -> longest.put(group, LongStream.of(own).max().orElse(0)));
    return longest;
  }

  /** The offset below which these groups have answered every event. */
  private static long answered(Collection<Answers> some) {
    return some.stream()
        .flatMap(group -> group.queues().stream())
        .mapToLong(StoredQueue::nextOffset)
        .reduce(Long.MAX_VALUE, Math::min);
  }

  private static @Nullable KeyValues skipTo(StoredQueue<KeyValues> queue, long offset) {
    KeyValues answer = queue.peek();
    while (answer != null && answer.offset() < offset) {
      queue.remove();
      answer = queue.peek();
    }
    return answer;
  }

  private void write(Waiting event) {
    var values = new HistoryValues(ids.length);
    var unknown = new BitSet(0);
    var cold = new BitSet(0);
    boolean isRepeat = false;
    String problem = "";
    for (Answers group : served) {
      for (StoredQueue<KeyValues> queue : group.queues()) {
        for (KeyValues answer = skipTo(queue, event.offset());
            answer != null && answer.offset() == event.offset();
            answer = queue.peek()) {
          queue.remove();
          HistoryValues own = answer.answer().values();
          isRepeat |= answer.answer().isRepeat();
          if (!answer.problem().isEmpty()) {
            problem = answer.problem();
            unknown.set(group.first(), group.end());
          } else if (own != null) {
            int[] places = group.places()[answer.key()];
            values.copyAll(own, group.first(), places);
            BitSet marked = answer.answer().cold();
            for (int place = marked.nextSetBit(0);
                place >= 0;
                place = marked.nextSetBit(place + 1)) {
              cold.set(group.first() + places[place]);
            }
          }
        }
      }
    }
    // No feature has the id 0, so a model that needs one of these finds it absent.
    byte[] known =
        unknown.isEmpty()
            ? idBytes
            : Enrichment.bytesOf(
                IntStream.range(0, ids.length)
                    .mapToLong(i -> unknown.get(i) ? 0 : ids[i])
                    .toArray());
    var enrichment =
        new Enrichment(
            plan.origin().eventsTopic(),
            partition,
            event.offset(),
            known,
            values,
            event.keys(),
            problem,
            isRepeat,
            cold);
    if (!written.isEmpty()) {
      Optional.ofNullable(written.get(event.offset()))
          .map(Enrichment::read)
          .ifPresent(enrichment::takeValuesOf);
      written.headMap(event.offset(), true).clear();
    }
    out.event(partition, event.payload(), enrichment.toBytes(buffer));
    context.counts().add(EnrichCounts.Count.ENRICHED);
    if (isRepeat) {
      context.counts().add(EnrichCounts.Count.REPEAT);
    }
    if (!cold.isEmpty()) {
      context.counts().add(EnrichCounts.Count.COLD);
    }
  }
}
