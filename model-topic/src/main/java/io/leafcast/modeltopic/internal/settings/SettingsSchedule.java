package io.leafcast.modeltopic.internal.settings;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/** Which values hold for the events of each time. It is immutable. */
public record SettingsSchedule(List<Change> changes) implements Serializable {
  public static final SettingsSchedule NONE = new SettingsSchedule(List.of());

  /** The values that hold from a time until the next change. */
  public record Change(long from, SettingValues values) implements Serializable {}

  public SettingsSchedule {
    changes = List.copyOf(changes);
  }

  public static SettingsSchedule always(SettingValues values) {
    return NONE.then(Long.MIN_VALUE, values);
  }

  /** Before the first change there are none. */
  public SettingValues at(long time) {
    for (int index = changes.size() - 1; index >= 0; index--) {
      if (changes.get(index).from() <= time) {
        return changes.get(index).values();
      }
    }
    return SettingValues.NONE;
  }

  /** Those of the last change, even if it is not in effect yet. */
  public SettingValues latest() {
    return at(Long.MAX_VALUE);
  }

  public SettingsSchedule then(long from, SettingValues values) {
    var all = new ArrayList<>(changes);
    all.add(new Change(from, values));
    return new SettingsSchedule(all);
  }

  /**
   * What a reader with these stored settings goes by where they are silent: its flags. With no
   * flags, the latest settings stand for the events that are older than all of them. The first
   * settings say how their labels are joined.
   */
  public SettingsSchedule fallback(SettingValues flags) {
    if (changes.isEmpty()) {
      return always(flags);
    }
    SettingValues ofOlder =
        (flags.isEmpty() ? latest().ofEvents() : flags).over(changes.get(0).values().ofLabels());
    return always(ofOlder).then(changes.get(0).from(), flags);
  }

  /** The same, with the other values wherever these are silent. */
  public SettingsSchedule over(SettingValues others) {
    return new SettingsSchedule(
        changes.stream()
            .map(change -> new Change(change.from(), change.values().over(others)))
            .toList());
  }
}
