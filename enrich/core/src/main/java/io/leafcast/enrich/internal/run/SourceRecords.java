package io.leafcast.enrich.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.migration.EarlierExamples;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.VersionOverride;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.utils.Utils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns packed records into what a router takes. It is safe for many threads. */
public final class SourceRecords implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SourceRecords.class);
  private static final int LONGEST_ID = 10_000;

  private final EnrichJob job;
  private final Supplier<HistoryPlan> plans;
  private final int largestRecord;
  private final RecordDecoder decoder;
  private final ModelFollower models;
  private final AtomicBoolean warnedOfIds = new AtomicBoolean();
  private final Pattern place;
  private volatile @Nullable Layouts layouts;
  private volatile Limit limit = new Limit(-1, 0);

  /** How events are read under a plan that states these settings. */
  private record Layouts(Map<String, String> stated, EventLayouts byTime) {}

  /** The largest event that fits with the history of a plan. */
  private record Limit(long epoch, int largestEvent) {}

  /** {@code largestRecord} is the size limit of an enriched record. */
  public SourceRecords(EnrichJob job, Supplier<HistoryPlan> plans, int largestRecord) {
    this.job = job;
    this.plans = plans;
    this.largestRecord = largestRecord;
    decoder = RecordDecoder.retryingForever(job.deployment().registry(), job.cluster());
    models = ModelFollower.acquire(job.cluster(), job.topics().models(), VersionOverride.RULE);
    place =
        Pattern.compile(
            Pattern.quote(job.topics().events()) + "-\\d+-\\d+", Pattern.CASE_INSENSITIVE);
  }

  /** Unpacks a {@link PackedRecord#batch}. */
  public List<SourceRecord> of(int source, byte[] batch) {
    var records = new ArrayList<SourceRecord>();
    HistoryPlan plan = plans.get();
    for (var in = new AvroInput(batch); in.remaining() > 0; ) {
      records.add(event(plan, source, in.readLong(), in.readBytes()));
    }
    return records;
  }

  /** Reads a record of the labels. One that cannot be used has no text. */
  public LabelUpdate label(PackedRecord record) {
    LabelRecord read = unchecked(() -> LabelRecord.read(decoder, job.topics().labels(), record));
    if (!EventIds.isUsable(read.id()) || read.id().length() > LONGEST_ID) {
      return new LabelUpdate("none", read.time(), "", false, Map.of());
    }
    String id = EventIds.joined(read.id());
    EventLayouts.InEffect settings = settingsAt(read.time());
    EventLayout layout = settings.layout();
    if (layout.idField() == null
        && !layout.idFromKey()
        && !read.label().isEmpty()
        && !place.matcher(id).matches()) {
      if (!warnedOfIds.getAndSet(true)) {
        LOG.warn(
            "A label has the id {}, and it is not known where events have such ids. So the history"
                + " lacks labels, and scores have the flag cold-history. Run: leafcast settings set"
                + " --id-field NAME",
            UserText.quote(read.id()));
      }
      return LabelUpdate.lost(read.time());
    }
    return new LabelUpdate(
        id,
        read.time(),
        read.label(),
        !"ignore".equals(settings.get(PipelineSetting.SECOND_LABEL)),
        Map.of());
  }

  /** Reads an example as {@link EarlierExamples} takes it. */
  public LabelUpdate example(PackedRecord record) {
    JsonNode found =
        unchecked(
                () ->
                    Optional.ofNullable(
                        decoder.json(job.topics().examples(), record.value(), record.headers())))
            .orElse(MissingNode.getInstance());
    return EarlierExamples.labelOf(found, record.timestamp());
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
                              .mapToInt(feature -> group.history().givesText(feature) ? 1024 : 16)
                              .sum())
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
    EventLayouts.InEffect settings = settingsAt(record.timestamp());
    byte[] blank = HeaderNames.last(record.headers(), HeaderNames.BLANK);
    var reading =
        new SourceRecord.Reading(
            settings.layout(),
            record.key(),
            !"skip".equals(settings.get(PipelineSetting.UNLABELLED)),
            column -> blank != null && HeaderNames.lists(blank, column));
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
          reading,
          isPlacedBy);
    }
    boolean isWarmUp = HeaderNames.last(record.headers(), HeaderNames.WARM_UP) != null;
    Supplier<Event> event =
        () -> {
          Event whole =
              unchecked(
                  () -> decoder.decode(job.topics().events(), record.value(), record.headers()));
          // Rows for warming up come from a file, and so have no envelope.
          return isWarmUp ? whole : settings.rowOf(whole);
        };
    return new SourceRecord(
        offset, record.timestamp(), event, isWarmUp ? null : packed, reading, isPlacedBy);
  }

  private EventLayouts.InEffect settingsAt(long time) {
    SettingsSchedule stored = unchecked(models::awaitFresh).settings();
    Map<String, String> stated = plans.get().stated();
    Layouts known = layouts;
    if (known == null || !known.stated().equals(stated)) {
      known =
          new Layouts(
              stated,
              new EventLayouts(stored.fallback(job.flags()).over(SettingValues.of(stated))));
      layouts = known;
    }
    return known.byTime().at(time, stored);
  }

  private interface Waiting<T> {
    T get() throws InterruptedException;
  }

  private static <T> T unchecked(Waiting<T> work) {
    try {
      return work.get();
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }
}
