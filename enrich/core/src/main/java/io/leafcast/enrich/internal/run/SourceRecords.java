package io.leafcast.enrich.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.modeltopic.internal.checks.EventTrial;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.envelope.EventLayout;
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
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns packed records into what a router takes. It is safe for many threads. */
public final class SourceRecords implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SourceRecords.class);
  private final EnrichJob job;
  private final Supplier<HistoryPlan> plans;
  private final int largestRecord;
  private final RecordDecoder decoder;
  private final ModelFollower models;
  private final AtomicBoolean warnedOfLateLabels = new AtomicBoolean();
  private final AtomicBoolean warnedOfLostEvents = new AtomicBoolean();
  private final RetainedEvents retained;

  /** By version, the columns that its scores carry for their labels. */
  private final Map<Integer, Set<String>> keysOfVersions = new ConcurrentHashMap<>();

  /**
   * Each reads the id in one field. Only the search for retained events uses them, under its lock.
   */
  private final Map<String, FeatureRow> idReaders = new HashMap<>();

  private volatile @Nullable EventLayouts layouts;
  private volatile Limit limit = new Limit(-1, 0);

  /** The largest event that fits with the history of a plan. */
  private record Limit(long epoch, int largestEvent) {}

  /** {@code largestRecord} is the size limit of an enriched record. */
  public SourceRecords(EnrichJob job, Supplier<HistoryPlan> plans, int largestRecord) {
    this.job = job;
    this.plans = plans;
    this.largestRecord = largestRecord;
    decoder = RecordDecoder.retryingForever(job.deployment().registry(), job.cluster());
    models = ModelFollower.acquire(job.cluster(), job.topics().models(), VersionOverride.RULE);
    retained = new RetainedEvents(job.deployment(), this::idOf);
  }

  /** Unpacks a {@link PackedRecord#batch}. */
  public List<SourceRecord> of(int source, byte[] batch) {
    var records = new ArrayList<SourceRecord>();
    HistoryPlan plan = plans.get();
    Set<String> needed =
        source < plan.partitions()
            ? Set.of()
            : keysFor(plan.groups().stream().map(FeatureGroup::history));
    for (var in = new AvroInput(batch); in.remaining() > 0; ) {
      long offset = in.readLong();
      byte[] packed = in.readBytes();
      records.add(
          source < plan.partitions()
              ? event(plan, source, offset, packed)
              : example(offset, PackedRecord.read(packed), needed));
    }
    return records;
  }

  /** Also ends any wait for the registry, with an exception. */
  @Override
  public void close() {
    decoder.close();
    models.close();
  }

  private int largestEvent(HistoryPlan plan) {
    Limit known = limit;
    if (known.epoch() != plan.epoch()) {
      // A header has 16 bytes for each feature, and may have texts and a problem's message.
      int room =
          2048
              + plan.groups().stream()
                  .mapToInt(
                      group ->
                          group.history().features().stream()
                                  .mapToInt(
                                      feature -> group.history().givesText(feature) ? 1024 : 16)
                                  .sum()
                              + 1024 * group.history().inputs().size())
                  .sum();
      known = new Limit(plan.epoch(), largestRecord - room);
      limit = known;
    }
    return known.largestEvent();
  }

  private SourceRecord event(HistoryPlan plan, int partition, long offset, byte[] packed) {
    PackedRecord record = PackedRecord.read(packed);
    Predicate<String> isPlacedBy =
        key ->
            Arrays.equals(record.key(), key.getBytes(UTF_8))
                && Utils.toPositive(Utils.murmur2(record.key())) % plan.partitions() == partition;
    if (packed.length > largestEvent(plan)) {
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
      return isWarmUp ? whole : layoutAt(record.timestamp()).rowOf(whole);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private EventLayouts.InEffect layoutAt(long time) throws InterruptedException {
    SettingsSchedule stored = models.awaitFresh().settings();
    EventLayouts known = layouts;
    if (known == null) {
      known = new EventLayouts(stored.fallback(job.flags()));
      layouts = known;
    }
    return known.at(time, stored);
  }

  private @Nullable String idOf(ConsumerRecord<byte[], byte[]> record) {
    try {
      EventLayout layout = layoutAt(record.timestamp()).layout();
      if (layout.idFromKey()) {
        return record.key() == null ? null : EventIds.ofKey(record.key());
      }
      if (layout.idField() == null) {
        return record.topic() + "-" + record.partition() + "-" + record.offset();
      }
      FeatureRow row =
          idReaders.computeIfAbsent(
              layout.idField(),
              field -> EventTrial.readerOf(List.of(field), ValueRules.DEFAULT).newRow(field));
      row.read(
          decode(
              PackedRecord.of(record.timestamp(), null, record.value(), record.headers()), false),
          null);
      return row.id();
    } catch (BadEventException unscored) {
      return null;
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  /** The columns by which a label reaches these features. */
  private static Set<String> keysFor(Stream<HistoryDefinition> histories) {
    return histories
        .flatMap(
            history ->
                history.features().stream()
                    .filter(feature -> feature.function().needsLabels())
                    .flatMap(feature -> Stream.concat(Stream.of(history.time()), feature.inputs())))
        .collect(Collectors.toSet());
  }

  /** An example that was scored before its keys were needed gets them from its event. */
  private Event withKeys(Score score, Map<String, @Nullable Object> fields, Set<String> needed) {
    try {
      if (score.label == Score.NO_LABEL
          || fields.keySet().containsAll(needed)
          || keysOf(score.version).containsAll(needed)) {
        return new MapEvent(fields);
      }
      PackedRecord event = retained.find(score.eventId, score.eventTime);
      if (event == null && !warnedOfLostEvents.getAndSet(true)) {
        LOG.warn(
            "Some earlier labels cannot reach the new features, since their events are not found in"
                + " {}. Either retention removed them, or the source of their ids was not stored"
                + " with leafcast settings set.",
            job.topics().events());
      }
      return event == null ? new MapEvent(fields) : decode(event, false);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  private Set<String> keysOf(int version) throws InterruptedException {
    Set<String> keys = keysOfVersions.get(version);
    if (keys == null) {
      CompiledModel model = models.version(version);
      keys =
          keysFor(
              Stream.ofNullable(model == null ? null : model.definition().features().history()));
      keysOfVersions.put(version, keys);
    }
    return keys;
  }

  /** The keys that the enricher itself gave the score stand before the event's own fields. */
  private SourceRecord example(long offset, PackedRecord record, Set<String> needed) {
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
      if (waited > plans.get().shortestDelay().orElse(Long.MAX_VALUE)
          && !warnedOfLateLabels.getAndSet(true)) {
        LOG.warn(
            "A label came {} after its event, which is later than the --label-delay of training, so"
                + " label features see fewer labels than they did there. Shorten the monitor's"
                + " --label-wait.",
            Spans.roughly(waited));
      }
    }
    return new SourceRecord(
        offset,
        record.timestamp(),
        () -> withKeys(score, fields, needed),
        null,
        score.label,
        key -> false);
  }
}
