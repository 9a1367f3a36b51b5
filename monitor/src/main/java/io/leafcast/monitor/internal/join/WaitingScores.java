package io.leafcast.monitor.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.TimeQueue;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * The scores of one partition of the join. Each message of scores is stored once, and only its name
 * moves from the queue of one moment to that of the next. After the last, just the ids are kept.
 */
public final class WaitingScores {
  private static final byte[] NOTHING = {0};

  private final KeyValueStore<byte[], byte[]> store;
  private final List<TimeQueue> queues;
  private final TimeQueue finished;

  /** Works on a stored message of scores. */
  interface Visit {
    Visited of(Message.Scores scores, String name);
  }

  /** The count of a message's scores, and the moment at which they are wanted again, if any. */
  record Visited(int scores, OptionalInt nextMoment) {}

  WaitingScores(KeyValueStore<byte[], byte[]> store) {
    this.store = store;
    queues =
        IntStream.range(0, LabelAges.COUNT)
            .mapToObj(moment -> new TimeQueue(store, (char) ('0' + moment)))
            .toList();
    finished = new TimeQueue(store, 'i');
  }

  /** The time from which the wait of all of a message's scores has begun. */
  static long start(Message.Scores scores) {
    return Math.max(scores.latest(), scores.heldFrom());
  }

  /** {@code name} differs from that of every other message. */
  public void add(int moment, Message.Scores scores, String name) {
    store.put(key(name), MessageFormat.write(scores));
    queues.get(moment).put(start(scores), name, NOTHING);
  }

  /** Visits about {@code most} of a moment's scores that start before a time. Returns how many. */
  int visit(int moment, long before, int most, Visit visit) {
    return queues
        .get(moment)
        .drain(
            before,
            most,
            item -> {
              var scores =
                  (Message.Scores) MessageFormat.read(requireNonNull(store.get(key(item.id()))));
              Visited visited = visit.of(scores, item.id());
              visited
                  .nextMoment()
                  .ifPresentOrElse(
                      next -> queues.get(next).put(item.time(), item.id(), NOTHING),
                      () -> store.put(key(item.id()), null));
              return visited.scores();
            });
  }

  /** The earliest start at a moment, or {@code otherwise} if that is earlier. */
  long earliest(int moment, long otherwise) {
    return queues.get(moment).earliest(otherwise);
  }

  public void remember(long start, String name, Message.Ids ids) {
    finished.put(start, name, MessageFormat.write(ids));
  }

  /**
   * Hands over and forgets about {@code most} of the ids that start before a time. Returns how
   * many.
   */
  int forget(long before, int most, Consumer<Message.Ids> last) {
    return finished.drain(
        before,
        most,
        item -> {
          var ids = (Message.Ids) MessageFormat.read(item.value());
          last.accept(ids);
          return ids.labelled().size() + ids.others().size();
        });
  }

  long earliestRemembered(long otherwise) {
    return finished.earliest(otherwise);
  }

  private static byte[] key(String name) {
    return ("S" + name).getBytes(UTF_8);
  }
}
