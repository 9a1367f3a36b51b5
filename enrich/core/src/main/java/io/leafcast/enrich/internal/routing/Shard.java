package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.KeyStore;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.state.StoredQueue;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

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
    if (group != null) {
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
    private final KeyStore keys;
    private final AvroOutput unwanted = new AvroOutput();

    GroupShard(FeatureGroup group) {
      HistoryPlan plan = context.plan();
      StateSpace space = StateSpace.of(store, group.id()).child("shard");
      List<KeyLayout> layouts = KeyLayout.of(group.history());
      queues =
          IntStream.range(0, group.needsLabels() ? plan.sources() : plan.partitions())
              .mapToObj(
                  source ->
                      new StoredQueue<>(
                          space.child("q" + source), in -> KeyRequest.read(layouts, in)))
              .toList();
      answers =
          IntStream.range(0, plan.partitions())
              .mapToObj(
                  partition ->
                      new Outbox(
                          OperatorMessage.Kind.ANSWERS, plan, group.id(), shard, partition, out))
              .toList();
      keys = new KeyStore(space.child("keys"), layouts, context::cacheBytesOfAGroup);
    }

    void release(boolean always) {

      for (int left = MOST_IN_A_CALL; left > 0; left--) {
        int source = earliest();
        KeyRequest request = queues.get(source).peek();
        if (request == null) {
          break;
        }
        queues.get(source).remove();
        request.applyTo(keys, source < answers.size() ? answers.get(source).entries : unwanted);
        if (source < answers.size() && answers.get(source).isFull()) {
          answer(source, false);
        }
      }
      IntStream.range(0, answers.size()).forEach(partition -> answer(partition, always));
      queues.forEach(StoredQueue::save);
      keys.save();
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

    private void answer(int partition, boolean always) {
      KeyRequest head = queues.get(partition).peek();
      answers
          .get(partition)
          .send(
              head == null ? queues.get(partition).nextOffset() : head.offset(),
              0,
              Map.of(),
              always);
    }
  }
}
