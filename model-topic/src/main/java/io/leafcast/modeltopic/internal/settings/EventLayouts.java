package io.leafcast.modeltopic.internal.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.event.Event;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/**
 * Says how the events of each time are read: by the stored settings of that time, and by a fallback
 * where those are silent. It is safe for many threads.
 */
public final class EventLayouts {
  private final SettingsSchedule fallback;
  private volatile InEffect last = InEffect.of(SettingValues.NONE, SettingValues.NONE);

  /**
   * How some events are read.
   *
   * @param statement a header with all the values, if the stored ones do not tell them
   */
  public record InEffect(
      SettingValues stored,
      SettingValues fallback,
      EventLayout layout,
      @Nullable EventRoot root,
      @Nullable Header statement) {
    private static InEffect of(SettingValues stored, SettingValues fallback) {
      SettingValues all = stored.over(fallback).ofEvents();
      Header statement =
          all.equals(stored.ofEvents())
              ? null
              : new RecordHeader(HeaderNames.SETTINGS, all.statement().getBytes(UTF_8));
      return new InEffect(stored, fallback, all.layout(), all.layout().root(), statement);
    }

    public @Nullable String get(PipelineSetting setting) {
      return stored.get(setting) == null ? fallback.get(setting) : stored.get(setting);
    }

    /** The row inside an event. */
    public Event rowOf(Event whole) {
      return root == null ? whole : root.rowOf(whole);
    }
  }

  public EventLayouts(SettingsSchedule fallback) {
    this.fallback = fallback;
  }

  @SuppressWarnings(
      "ReferenceEquality") // This runs for each event, and nearly always finds the same.
  public InEffect at(long time, SettingsSchedule stored) {
    SettingValues own = stored.at(time);
    SettingValues other = fallback.at(time);
    InEffect known = last;
    if (known.stored() != own || known.fallback() != other) {
      known = InEffect.of(own, other);
      last = known;
    }
    return known;
  }
}
