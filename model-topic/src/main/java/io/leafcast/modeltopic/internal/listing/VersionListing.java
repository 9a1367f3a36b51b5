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
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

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
    return describe(released, List.of());
  }

  /** The same for a rollback, which may have revoked versions. */
  public static String describe(Released released, List<Integer> revoked) {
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
            revoked.isEmpty()
                ? ""
                : "; " + name(revoked) + (revoked.size() == 1 ? " is" : " are") + " revoked");
  }

  /** Such as "version 2" or "versions 2, 5 to 9". The numbers must rise. */
  public static String name(List<Integer> versions) {
    var runs = new ArrayList<String>();
    for (int first = 0, end = 1; first < versions.size(); end++) {
      if (end == versions.size() || versions.get(end) != versions.get(end - 1) + 1) {
        runs.add(
            versions.get(first)
                + (end - first == 1
                    ? ""
                    : (end - first == 2 ? ", " : " to ") + versions.get(end - 1)));
        first = end;
      }
    }
    return (versions.size() == 1 ? "version " : "versions ") + UserText.list(runs);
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

  /** Lists the latest {@code most} versions and releases, and any that are in use, oldest first. */
  public ObjectNode json(int most) {
    ObjectNode all =
        JSON.createObjectNode().put("live", liveVersion == 0 ? null : (Integer) liveVersion);
    all.putArray("versions")
        .addAll(
            versions(most).stream()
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
            releases(most).stream()
                .map(released -> json(released).put("state", state(released)))
                .toList());
    return all;
  }

  /** Lists the same, newest first. */
  public String table(int most) {
    if (history.versions().isEmpty()) {
      return "No versions yet. Run: leafcast publish MODEL\n";
    }
    var text = new StringBuilder();
    String ofVersion = "%7s  %-8s  %6s  %-20s  %11s  %-12s  %s%n";
    text.append(
        ofVersion.formatted("version", "state", "parent", "stored", "bytes", "sha256", "by"));
    List<Stored> versions = newestFirst(versions(most));
    for (Stored stored : versions) {
      Entry.Version version = stored.version();
      String bytes = String.format(Locale.ROOT, "%,d", version.size());
      String sha = shown(version.sha256().substring(0, Math.min(12, version.sha256().length())));
      text.append(
          ofVersion.formatted(
              version.number(),
              state(stored),
              version.parent() == 0 ? "-" : version.parent(),
              second(stored.time()),
              bytes,
              sha,
              shown(version.author())));
    }
    String ofRelease = "%7s  %-9s  %-20s  %7s  %-8s  %s%n";
    text.append('\n')
        .append(
            ofRelease.formatted("release", "state", "in effect from", "version", "action", "by"));
    List<Released> releases = newestFirst(releases(most));
    for (Released released : releases) {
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
    if (versions.size() < history.versions().size()
        || releases.size() < history.releases().size()) {
      text.append(
          String.format(
              Locale.ROOT,
              "%nThese are %,d of %,d versions, and %,d of %,d releases.%n",
              versions.size(),
              history.versions().size(),
              releases.size(),
              history.releases().size()));
    }
    return text.append(history.isLearnerPaused() ? "\nThe learner is paused.\n" : "").toString();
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
    if (!applying.contains(released)
        && released.release().number() > 1
        && released.release().revokes() == 0) {
      return "cancelled";
    }
    return released.release().number() > liveRelease && released.effectiveAt() > now
        ? "pending"
        : "past";
  }

  /**
   * The latest versions, those in use with their parents, and the latest with trees of their own.
   */
  private List<Stored> versions(int most) {
    List<Stored> all = history.versions();
    var shown = new TreeSet<Integer>();
    Stream.concat(
            last(all, most),
            last(all.stream().filter(stored -> stored.parent() == null).toList(), most / 4))
        .forEach(stored -> shown.add(stored.version().number()));
    if (liveRelease != 0) {
      history
          .releases()
          .get(liveRelease - 1)
          .release()
          .versions()
          .filter(history::has)
          .forEach(version -> shown.addAll(List.of(version, history.treesOf(version))));
    }
    return shown.stream().map(history::stored).toList();
  }

  private List<Released> releases(int most) {
    int older = history.releases().size() - most;
    return history.releases().stream()
        .filter(
            released ->
                released.release().number() > older || released.release().number() == liveRelease)
        .toList();
  }

  private static <T> Stream<T> last(List<T> items, int most) {
    return items.stream().skip(Math.max(0, items.size() - most));
  }

  private static <T> List<T> newestFirst(List<T> items) {
    var reversed = new ArrayList<>(items);
    Collections.reverse(reversed);
    return reversed;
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
