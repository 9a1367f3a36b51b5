package io.leafcast.serve.internal.decision;

import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.settings.EventLayouts;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.scorer.internal.config.ScorerConfig;
import java.time.Duration;
import java.time.Instant;

/**
 * How events are read where the stored settings are silent: by this server's flags, or else by
 * those that the scorer states in its scores.
 */
final class ScorerFlags {
  /** A scorer changes its flags only by a restart. */
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(10);

  private final ScorerConfig given;
  private final ModelFollower models;
  private final boolean looks;
  private volatile Known known;
  private Instant due = Instant.MIN;

  private record Known(ScorerConfig config, EventLayouts layouts) {}

  ScorerFlags(ScorerConfig given, ModelFollower models, boolean looks) {
    this.given = given;
    this.models = models;
    this.looks = looks && given.flags().isEmpty();
    known = with(given.flags());
    look();
  }

  /** The config with its fallback. */
  ScorerConfig config() {
    return known.config();
  }

  EventLayout layoutAt(long time) {
    return known.layouts().at(time, models.settings()).layout();
  }

  /** One thread calls it again and again. */
  void look() {
    if (looks && !models.settings().latest().hasIds() && Instant.now().isAfter(due)) {
      SettingValues stated =
          SettingValues.statedIn(given.cluster(), given.topics().scores()).ofEvents();
      due = Instant.now().plus(BETWEEN_LOOKS);
      if (!stated.equals(config().flags())) {
        known = with(stated);
      }
    }
  }

  private Known with(SettingValues flags) {
    SettingsSchedule fallback = models.settings().fallback(flags);
    return new Known(given.with(flags).with(fallback), new EventLayouts(fallback));
  }
}
