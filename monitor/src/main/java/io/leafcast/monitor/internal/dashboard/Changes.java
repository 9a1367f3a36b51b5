package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts the latest releases and changes of the settings into words. */
final class Changes {
  private static final int MOST = 4;

  private Changes() {}

  /** Returns the newest first, with any that are still to take effect. */
  static List<JsonNode> latest(ReleaseHistory history) {
    var changes = new ArrayList<JsonNode>();
    List<ReleaseHistory.Released> releases = history.applying();
    for (int last = releases.size() - 1; last >= 0 && changes.size() < MOST; ) {
      ReleaseHistory.Released released = releases.get(last);
      Entry.Release release = released.release();
      int before = last - 1;
      while (isLearnt(release) && before >= 0 && isLearnt(releases.get(before).release())) {
        before--;
      }
      String text =
          isLearnt(release)
              ? "The learner released version "
                  + release.live()
                  + (last - before > 1 ? ", the last of " + (last - before) + " in a row" : "")
              : describe(release, before < 0 ? null : releases.get(before).release());
      changes.add(
          change(released.effectiveAt(), text)
              .put("author", isLearnt(release) ? "" : release.author()));
      last = before;
    }
    SettingValues earlier = SettingValues.NONE;
    for (SettingsSchedule.Change next : history.settings().changes()) {
      changes.add(change(next.from(), describe(next.values().byWord(), earlier.byWord())));
      earlier = next.values();
    }
    return changes.stream()
        .sorted(Comparator.<JsonNode>comparingLong(each -> each.path("time").asLong()).reversed())
        .limit(MOST)
        .toList();
  }

  static boolean isLearnt(Entry.Release release) {
    return release.action().equals(Entry.Release.LEARN);
  }

  /** Says what a release changed from the one before it. */
  static String describe(Entry.Release release, Entry.@Nullable Release before) {
    if (before == null || release.live() != before.live()) {
      return release.isRollback()
          ? "Back to version " + release.live()
          : "Version " + release.live() + " live";
    }
    if (release.canary() != 0
        && (release.canary() != before.canary()
            || release.canaryPercent() != before.canaryPercent())) {
      return "Canary %d at %s%%"
          .formatted(
              release.canary(),
              BigDecimal.valueOf(release.canaryPercent()).stripTrailingZeros().toPlainString());
    }
    if (release.shadow() != 0 && release.shadow() != before.shadow()) {
      return "Shadow " + release.shadow();
    }
    return release.canary() != before.canary() || release.shadow() != before.shadow()
        ? "Trial ended"
        : "Version " + release.live() + " released again";
  }

  private static String describe(Map<String, String> settings, Map<String, String> before) {
    return Stream.concat(settings.keySet().stream(), before.keySet().stream())
        .distinct()
        .sorted()
        .filter(name -> !Objects.equals(settings.get(name), before.get(name)))
        .map(name -> name + " " + settings.getOrDefault(name, "unset"))
        .collect(Collectors.joining(", ", "Settings: ", ""));
  }

  private static ObjectNode change(long time, String text) {
    return JsonNodeFactory.instance.objectNode().put("time", time).put("text", text);
  }
}
