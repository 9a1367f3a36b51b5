package io.leafcast.modeltopic.internal.listing;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.internal.messages.UserText;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Stored;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;

/** A model topic's versions and releases as of a time, for people and for scripts. */
public final class VersionListing {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final ReleaseHistory history;
  private final long now;
  private final Set<Released> applying;
  private final int liveRelease;
  private final int liveVersion;

  public VersionListing(ReleaseHistory history, Instant time) {
    this.history = history;
    now = time.toEpochMilli();
    applying = new HashSet<>(history.applying());
    var schedule = new ReleaseSchedule(history);
    liveRelease = schedule.isEmpty() ? 0 : schedule.at(now).release();
    liveVersion = schedule.isEmpty() ? 0 : schedule.at(now).version();
  }

  /** Such as "Version 2 is live (release 3)". */
  public static String describe(Released released) {
    Entry.Release release = released.release();
    String when =
        release.leadMillis() > Entry.Release.LEAST_LEAD_MILLIS
            ? "goes live at " + second(released.effectiveAt())
            : "is live";
    return "Version %d %s (release %d)%s%s"
        .formatted(
            release.live(),
            when,
            release.number(),
            describeCanaryAndShadow(release),
            release.revokes() == 0 ? "" : "; version " + release.revokes() + " is revoked");
  }

  public static ObjectNode json(Released released) {
    Entry.Release release = released.release();
    return JSON.createObjectNode()
        .put("release", release.number())
        .put("version", release.live())
        .put("canary", release.canary() == 0 ? null : (Integer) release.canary())
        .put("canaryPercent", release.canary() == 0 ? null : (Double) release.canaryPercent())
        .put("shadow", release.shadow() == 0 ? null : (Integer) release.shadow())
        .put("action", release.action())
        .put("revokes", release.revokes() == 0 ? null : (Integer) release.revokes())
        .put("timestamp", released.time())
        .put("effectiveAt", released.effectiveAt())
        .put("author", release.author());
  }

  public ObjectNode json() {
    ObjectNode all =
        JSON.createObjectNode().put("live", liveVersion == 0 ? null : (Integer) liveVersion);
    all.putArray("versions")
        .addAll(
            history.versions().stream()
                .map(
                    stored ->
                        JSON.createObjectNode()
                            .put("version", stored.version().number())
                            .put("state", state(stored))
                            .put(
                                "parent",
                                stored.parent() == null
                                    ? null
                                    : (Integer) stored.version().parent())
                            .put("bytes", stored.version().size())
                            .put("sha256", stored.version().sha256())
                            .put("timestamp", stored.time())
                            .put("author", stored.version().author()))
                .toList());
    all.putArray("releases")
        .addAll(
            history.releases().stream()
                .map(released -> json(released).put("state", state(released)))
                .toList());
    return all;
  }

  public String table() {
    if (history.versions().isEmpty()) {
      return "No versions yet. Run: leafcast publish MODEL\n";
    }
    var text = new StringBuilder();
    String ofVersion = "%7s  %-8s  %-20s  %11s  %-12s  %s%n";
    text.append(ofVersion.formatted("version", "state", "stored", "bytes", "sha256", "by"));
    for (Stored stored : history.versions()) {
      Entry.Version version = stored.version();
      String bytes = String.format(Locale.ROOT, "%,d", version.size());
      String sha = shown(version.sha256().substring(0, Math.min(12, version.sha256().length())));
      text.append(
          ofVersion.formatted(
              version.number(),
              state(stored),
              second(stored.time()),
              bytes,
              sha,
              shown(version.author())));
    }
    String ofRelease = "%7s  %-9s  %-20s  %7s  %-8s  %s%n";
    text.append('\n')
        .append(
            ofRelease.formatted("release", "state", "in effect from", "version", "action", "by"));
    for (Released released : history.releases()) {
      Entry.Release release = released.release();
      text.append(
          ofRelease.formatted(
              release.number(),
              state(released),
              second(released.effectiveAt()),
              release.live(),
              shown(release.action()),
              shown(release.author()) + describeCanaryAndShadow(release)));
    }
    return text.toString();
  }

  public String state(Stored stored) {
    int version = stored.version().number();
    if (version == liveVersion) {
      return "live";
    }
    Entry.Release current =
        liveRelease == 0 ? null : history.releases().get(liveRelease - 1).release();
    if (current != null && (version == current.canary() || version == current.shadow())) {
      return version == current.canary() ? "canary" : "shadow";
    }
    return history.isPruned(version) ? "pruned" : history.isRevoked(version) ? "revoked" : "stored";
  }

  public String state(Released released) {
    if (released.release().number() == liveRelease) {
      return "live";
    }
    if (!applying.contains(released) && released.release().number() > 1) {
      return "cancelled";
    }
    return released.release().number() > liveRelease && released.effectiveAt() > now
        ? "pending"
        : "past";
  }

  private static String shown(String text) {
    return UserText.printable(text, 40);
  }

  private static Instant second(long millis) {
    return Instant.ofEpochMilli(millis).truncatedTo(ChronoUnit.SECONDS);
  }

  private static String describeCanaryAndShadow(Entry.Release release) {
    return (release.canary() == 0
            ? ""
            : "; version "
                + release.canary()
                + " is a canary with "
                + BigDecimal.valueOf(release.canaryPercent()).stripTrailingZeros().toPlainString()
                + "%")
        + (release.shadow() == 0 ? "" : "; version " + release.shadow() + " is a shadow");
  }
}
