package io.leafcast.modeltopic.internal.settings;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.LastRecord;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.envelope.EventLayout;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/** Values for some of a pipeline's settings, whether they are stored or were given as flags. */
public record SettingValues(Map<PipelineSetting, String> values) implements Serializable {
  public static final SettingValues NONE = new SettingValues(Map.of());

  private static final ObjectMapper JSON = new ObjectMapper();

  public SettingValues {
    var spelled = new EnumMap<PipelineSetting, String>(PipelineSetting.class);
    values.forEach((setting, value) -> spelled.put(setting, setting.spelled(value)));
    values = Collections.unmodifiableMap(spelled);
    if (values.containsKey(PipelineSetting.ID_FIELD)
        && values.containsKey(PipelineSetting.ID_FROM_KEY)) {
      throw new WrongCallException("--id-field and --id-from-key contradict each other; give one");
    }
  }

  /** Takes values by their settings' words. */
  public static SettingValues of(Map<String, String> byWord) {
    var values = new HashMap<PipelineSetting, String>();
    byWord.forEach((word, value) -> values.put(PipelineSetting.named(word), value));
    return new SettingValues(values);
  }

  /** Reads what {@link #statement} wrote. Anything else, null included, states nothing. */
  public static SettingValues ofStatement(byte @Nullable [] json) {
    try {
      return json == null ? NONE : of(JSON.readValue(json, new TypeReference<>() {}));
    } catch (IOException | WrongCallException foreign) {
      return NONE;
    }
  }

  /** What the last record of a topic states. It is nothing where this user may not read that. */
  public static SettingValues statedIn(Cluster cluster, String topic) {
    try {
      return ofStatement(
          LastRecord.of(cluster, topic)
              .map(record -> HeaderNames.last(record.headers(), HeaderNames.SETTINGS))
              .orElse(null));
    } catch (AuthorizationException hidden) {
      return NONE;
    }
  }

  /** The values as a JSON object, for a record's header. */
  public String statement() {
    return JSON.valueToTree(byWord()).toString();
  }

  public Map<String, String> byWord() {
    var byWord = new LinkedHashMap<String, String>();
    values.forEach((setting, value) -> byWord.put(setting.word(), value));
    return byWord;
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  /** Whether they say where an event's own id is. */
  public boolean hasIds() {
    return values.containsKey(PipelineSetting.ID_FIELD)
        || values.containsKey(PipelineSetting.ID_FROM_KEY);
  }

  public @Nullable String get(PipelineSetting setting) {
    return values.get(setting);
  }

  public Optional<Duration> duration(PipelineSetting setting) {
    return Optional.ofNullable(get(setting)).flatMap(Spans::duration);
  }

  /** A null value takes the setting away. */
  public SettingValues with(PipelineSetting setting, @Nullable String value) {
    var all = new HashMap<>(values);
    all.compute(setting, (same, old) -> value);
    return new SettingValues(all);
  }

  public SettingValues with(PipelineSetting setting, Duration time) {
    long millis = time.toMillis();
    return with(setting, millis % 1000 == 0 ? Spans.text(millis) : millis + "ms");
  }

  /** These values, and the others for each setting that these leave open. */
  public SettingValues over(SettingValues others) {
    var all = new HashMap<>(others.values);
    values.keySet().forEach(setting -> all.remove(setting.rival()));
    all.putAll(values);
    return new SettingValues(all);
  }

  /** Those that say where an event and its id are. */
  public SettingValues ofEvents() {
    var some = new HashMap<>(values);
    some.keySet().removeIf(setting -> setting.compareTo(PipelineSetting.EVENT_ROOT) > 0);
    return new SettingValues(some);
  }

  /** All the others. */
  SettingValues ofLabels() {
    var some = new HashMap<>(values);
    some.keySet().removeAll(ofEvents().values.keySet());
    return new SettingValues(some);
  }

  public EventLayout layout() {
    return new EventLayout(
        get(PipelineSetting.ID_FIELD),
        values.containsKey(PipelineSetting.ID_FROM_KEY),
        get(PipelineSetting.EVENT_ROOT));
  }

  /** Refuses a flag that contradicts one of these stored values. */
  public void requireAgreement(SettingValues flags) {
    flags.values.forEach(
        (setting, given) -> {
          PipelineSetting same = values.containsKey(setting) ? setting : setting.rival();
          String stored = get(same);
          if (stored != null && !(same == setting && stored.equals(given))) {
            throw new WrongCallException(
                "%s contradicts the stored setting %s; leave it out, or change that with leafcast settings set"
                    .formatted(setting.flag(given), same.flag(stored)));
          }
        });
  }

  /** As flags. */
  @Override
  public String toString() {
    return values.entrySet().stream()
        .map(each -> each.getKey().flag(each.getValue()))
        .collect(Collectors.joining(" "));
  }
}
