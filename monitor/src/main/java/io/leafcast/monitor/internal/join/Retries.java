package io.leafcast.monitor.internal.join;

import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.PackedScores;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * Recognises a score that repeats a recent one, as that of a retried request does. It has the same
 * id, margin, label and weight. The fingerprints of the last hour are kept, up to a limit, in
 * memory and in the store.
 */
final class Retries {
  private static final int MOST_KEPT = 100_000;

  private final TimeQueue stored;
  private final String placeInTopic;
  private final Set<Long> recent = new HashSet<>();
  private boolean isLoaded;

  /**
   * An id that is an event's place in {@code eventsTopic} never comes again, and so is not kept.
   */
  Retries(KeyValueStore<byte[], byte[]> store, String eventsTopic) {
    stored = new TimeQueue(store, 'p');
    placeInTopic = eventsTopic + "-";
  }

  /**
   * Returns the scores that are no retries, and counts the others. {@code name} differs from that
   * of every other call.
   */
  Message.Scores leaveOut(
      Message.Scores batch, String name, long watermark, PartialWindows windows) {
    if (!isLoaded) {
      stored.all().forEach(item -> recent.addAll(fingerprints(item)));
      isLoaded = true;
    }
    stored.drain(Long.MAX_VALUE, recent.size() - MOST_KEPT, this::forget);
    var added = new AvroOutput();
    Message.Scores first =
        PackedScores.filter(
            batch,
            score -> {
              if (score.eventId.startsWith(placeInTopic)) {
                return true;
              }
              long fingerprint = fingerprint(score);
              boolean isNew = recent.add(fingerprint);
              if (isNew) {
                added.writeLong(fingerprint);
              } else {
                windows.note(MonitorCounts.RETRY, 1);
              }
              return isNew;
            });
    if (added.size() > 0) {
      stored.put(Math.max(batch.latest(), watermark), name, added.toByteArray());
    }
    return first;
  }

  /**
   * Forgets about {@code most} of those that are an hour behind the watermark. Returns how many.
   */
  int expire(long watermark, int most) {
    return stored.drain(watermark - Spans.HOUR, most, this::forget);
  }

  private int forget(TimeQueue.Item item) {
    List<Long> old = fingerprints(item);
    old.forEach(recent::remove);
    return old.size();
  }

  private static long fingerprint(Score score) {
    long hash = Hashes.mix(Hashes.of(EventIds.joined(score.eventId)));
    hash = Hashes.mix(hash ^ Double.doubleToLongBits(score.margin));
    return Hashes.mix(hash ^ Double.doubleToLongBits(score.weight)) + score.label;
  }

  private static List<Long> fingerprints(TimeQueue.Item item) {
    var all = new ArrayList<Long>();
    for (var in = new AvroInput(item.value()); in.remaining() > 0; ) {
      all.add(in.readLong());
    }
    return all;
  }
}
