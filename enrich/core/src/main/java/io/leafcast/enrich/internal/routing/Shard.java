package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.state.StoredQueue;
import io.leafcast.enrich.internal.state.migration.EarlierExamples;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The second operator: it holds a share of the keys, and applies their updates in the order of
 * time, source and offset. An update waits until every other source is known to have none before
 * it.
 */
public final class Shard {
  /** One call's work must fit well within a transaction. The rest waits for the next call. */
  private static final int MOST_IN_A_CALL = 20_000;

  private final OperatorContext context;
  private final StateStore store;
  private final int shard;
  private final Consumer<OperatorMessage> out;
  private final Map<Long, GroupShard> groups = new LinkedHashMap<>();
  private long epoch = -1;
  private LeftoverState leftovers;

  public Shard(
      OperatorContext context, int shard, StateStore store, Consumer<OperatorMessage> out) {
    this.context = context;
    this.shard = shard;
    this.store = store;
    this.out = out;
    leftovers = new LeftoverState(context.plan(), store);
  }

  public void accept(OperatorMessage message) {
    follow(context.planFor(message));
    GroupShard group = groups.get(message.group());
    boolean isOfExamples =
        message.kind() == OperatorMessage.Kind.UPDATES
            && message.from() >= context.plan().shards()
            && context.logs() != null;
    // The shard reads the examples that such a message holds by itself.
    if (group != null && !isOfExamples) {
      StoredQueue<KeyRequest> queue = group.queues.get(message.from());
      queue.add(message.entries());
      queue.advance(message.nextOffset(), message.nextTime());
      group.release(false);
    }
  }

  /**
   * Goes on with what waits, and tells every assembler how far it has come. Returns whether more is
   * ready.
   */
  public boolean tick() {
    follow(context.plan());
    boolean hasMore = false;
    for (GroupShard group : groups.values()) {
      group.release(true);
      hasMore |= group.queues.get(group.earliest()).peek() != null;
    }
    return hasMore;
  }

  /** Opening a group may write to the store, which an engine allows only once the operator runs. */
  private void follow(HistoryPlan plan) {
    if (plan.epoch() > epoch) {
      epoch = plan.epoch();
      leftovers = new LeftoverState(plan, store);
      groups.keySet().retainAll(plan.groups().stream().map(FeatureGroup::id).toList());
      plan.groups().stream()
          .filter(FeatureGroup::isShuffled)
          .forEach(group -> groups.computeIfAbsent(group.id(), id -> new GroupShard(group)));
    }
    leftovers.deleteSome();
  }

  private final class GroupShard {
    final List<StoredQueue<KeyRequest>> queues;
    private final List<Outbox> answers;
    private final FeatureGroup group;
    private final StateSpace space;
    private final List<KeyLayout> layouts;
    private final GroupState state;
    private final @Nullable EarlierExamples earlier;
    private final AvroOutput unwanted = new AvroOutput();
    private Map<Long, Long> span = Map.of();

    GroupShard(FeatureGroup group) {
      this.group = group;
      HistoryPlan plan = context.plan();
      space = StateSpace.of(store, group.id()).child("shard");
      layouts = KeyLayout.of(group.history());
      int sources = plan.partitions() + (group.needsLabels() && context.logs() == null ? 1 : 0);
      queues =
          IntStream.range(0, sources)
              .mapToObj(
                  source ->
                      queue(
                          (source >= plan.shards() && source < plan.partitions() ? "p" : "q")
                              + source))
              .toList();
      answers =
          IntStream.range(0, plan.partitions())
              .mapToObj(
                  partition ->
                      new Outbox(
                          OperatorMessage.Kind.ANSWERS, plan, group.id(), shard, partition, out))
              .toList();
      state = context.open(space.child("keys"), group, shard == 0);
      earlier =
          group.exampleStart().isEmpty()
              ? null
              : new EarlierExamples(
                  space.child("examples"),
                  group,
                  state,
                  value -> GroupRouter.shardOf(value, plan.shards()) == shard);
    }

    void release(boolean always) {

      for (int left = MOST_IN_A_CALL; left > 0; left--) {
        int source = earliest();
        KeyRequest request = queues.get(source).peek();
        if (request == null
            || (request.body() instanceof KeyRequest.OfEvent && !catchUp(request.order()))) {
          break;
        }
        queues.get(source).remove();
        if (earlier != null
            && request.body() instanceof KeyRequest.OfLabel example
            && !example.label().keys().isEmpty()) {
          earlier.add(request.order(), example.label());
        } else {
          request.applyTo(state, source < answers.size() ? answers.get(source).entries : unwanted);
        }
        if (source < answers.size() && answers.get(source).isFull()) {
          answer(source, false);
        }
      }
      span = always ? Map.of(group.id(), state.span()) : span;
      IntStream.range(0, answers.size()).forEach(partition -> answer(partition, always));
      queues.forEach(StoredQueue::save);
      state.save();
      if (earlier != null) {
        earlier.save();
      }
    }

    /** The source whose next update comes first, even if that update has not arrived yet. */
    int earliest() {
      int earliest = 0;
      long least = Long.MAX_VALUE;
      for (int source = 0; source < queues.size(); source++) {
        KeyRequest head = queues.get(source).peek();
        long order = head == null ? queues.get(source).nextTime() : head.order();
        if (order < least) {
          least = order;
          earliest = source;
        }
      }
      return earliest;
    }

    private StoredQueue<KeyRequest> queue(String name) {
      return new StoredQueue<>(space.child(name), in -> KeyRequest.read(layouts, in));
    }

    private boolean catchUp(long order) {
      OperatorContext.Logs logs = context.logs();
      return state.catchUp(order)
          && (earlier == null
              || logs == null
              || earlier.catchUp(order, logs::examples, this::examplesRead));
    }

    /** An earlier release queued the examples after the partitions of the events. */
    private long[] examplesRead() {
      return IntStream.range(0, group.exampleStart().size())
          .mapToLong(
              partition -> {
                StoredQueue<KeyRequest> queue = queue("q" + (context.plan().shards() + partition));
                KeyRequest head = queue.peek();
                return Math.max(
                    group.exampleStart().get(partition),
                    head == null ? queue.nextOffset() : head.offset());
              })
          .toArray();
    }

    private void answer(int partition, boolean always) {
      KeyRequest head = queues.get(partition).peek();
      answers
          .get(partition)
          .send(head == null ? queues.get(partition).nextOffset() : head.offset(), 0, span, always);
    }
  }
}
