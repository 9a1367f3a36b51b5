package io.leafcast.enrich.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Score;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns packed records into what a router takes. It is safe for many threads. */
public final class SourceRecords implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SourceRecords.class);
  private final EnrichJob job;
  private final HistoryPlan plan;
  private final int largestEvent;
  private final RecordDecoder decoder;
  private final @Nullable EventRoot root;
  private final AtomicBoolean warnedOfLateLabels = new AtomicBoolean();

  /** {@code largestRecord} is the size limit of an enriched record. */
  public SourceRecords(EnrichJob job, HistoryPlan plan, int largestRecord) {
    this.job = job;
    this.plan = plan;
    // A header has 16 bytes for each feature, and may have texts and a problem's message.
    int room =
        2048
            + plan.groups().stream()
                .mapToInt(
                    group ->
                        group.history().features().stream()
                                .mapToInt(feature -> group.history().givesText(feature) ? 1024 : 16)
                                .sum()
                            + 1024 * group.history().inputs().size())
                .sum();
    largestEvent = largestRecord - room;
    decoder = RecordDecoder.retryingForever(job.deployment().registry(), job.cluster());
    root = job.eventRoot() == null ? null : EventRoot.parse(job.eventRoot());
  }

  /** Unpacks a {@link PackedRecord#batch}. */
  public List<SourceRecord> of(int source, byte[] batch) {
    var records = new ArrayList<SourceRecord>();
    for (var in = new AvroInput(batch); in.remaining() > 0; ) {
      long offset = in.readLong();
      byte[] packed = in.readBytes();
      records.add(
          source < plan.partitions()
              ? event(source, offset, packed)
              : example(offset, PackedRecord.read(packed)));
    }
    return records;
  }

  /** Also ends any wait for the registry, with an exception. */
  @Override
  public void close() {
    decoder.close();
  }

  private SourceRecord event(int partition, long offset, byte[] packed) {
    PackedRecord record = PackedRecord.read(packed);
    Predicate<String> isPlacedBy =
        key ->
            Arrays.equals(record.key(), key.getBytes(UTF_8))
                && Utils.toPositive(Utils.murmur2(record.key())) % plan.partitions() == partition;
    if (packed.length > largestEvent) {
      Supplier<Event> refused =
          () -> {
            throw new BadEventException(
                BadEventException.Kind.TOO_LARGE,
                "the event has %d bytes, and does not fit %s with its history; raise that topic's max.message.bytes"
                    .formatted(packed.length, job.topics().enriched()));
          };
      return new SourceRecord(
          offset,
          record.timestamp(),
          refused,
          new PackedRecord(record.timestamp(), null, null, List.of()).toBytes(new AvroOutput()),
          Score.NO_LABEL,
          isPlacedBy);
    }
    boolean isWarmUp = HeaderNames.last(record.headers(), HeaderNames.WARM_UP) != null;
    return new SourceRecord(
        offset,
        record.timestamp(),
        () -> decode(record, isWarmUp),
        isWarmUp ? null : packed,
        Score.NO_LABEL,
        isPlacedBy);
  }

  /** Rows for warming up come from a file, and so have no envelope. */
  private Event decode(PackedRecord record, boolean isWarmUp) {
    try {
      Event whole = decoder.decode(job.topics().events(), record.value(), record.headers());
      return root == null || isWarmUp ? whole : root.rowOf(whole);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  /** The keys that the enricher itself gave the score stand before the event's own fields. */
  private SourceRecord example(long offset, PackedRecord record) {
    JsonNode json;
    try {
      json = decoder.json(job.topics().examples(), record.value(), record.headers());
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
    Score score = json == null ? new Score() : JsonScoreReader.read(json).orElseGet(Score::new);
    Map<String, @Nullable Object> fields = new HashMap<>();
    if (score.features != null) {
      fields.putAll(score.features.values());
      score
          .features
          .values()
          .forEach(
              (name, value) -> {
                if (name.startsWith(Enrichment.KEY_PREFIX)) {
                  fields.put(name.substring(Enrichment.KEY_PREFIX.length()), value);
                }
              });
      long waited = record.timestamp() - score.eventTime;
      if (waited > plan.shortestDelay().orElse(Long.MAX_VALUE)
          && !warnedOfLateLabels.getAndSet(true)) {
        LOG.warn(
            "A label came {} after its event, which is later than the --label-delay of training, so"
                + " label features see fewer labels than they did there. Shorten the monitor's"
                + " --label-wait.",
            Spans.roughly(waited));
      }
    }
    return new SourceRecord(
        offset, record.timestamp(), () -> new MapEvent(fields), null, score.label, key -> false);
  }
}
