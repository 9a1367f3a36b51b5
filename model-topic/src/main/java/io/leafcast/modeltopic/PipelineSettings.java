package io.leafcast.modeltopic;

import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.time.Duration;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The settings of a pipeline, which {@link ModelTopic} stores for every scorer, enricher and
 * monitor of a name. It is immutable; each method returns a changed copy.
 */
public final class PipelineSettings {
  private final SettingValues values;

  PipelineSettings(SettingValues values) {
    this.values = values;
  }

  /** Returns settings that say nothing. */
  public static PipelineSettings none() {
    return new PipelineSettings(SettingValues.NONE);
  }

  /** Each event's id is in this field. */
  public PipelineSettings withIdField(String field) {
    return with(none -> none.with(PipelineSetting.ID_FIELD, field));
  }

  /** Each event's id is its record's key. */
  public PipelineSettings withIdFromKey() {
    return with(none -> none.with(PipelineSetting.ID_FROM_KEY, "true"));
  }

  /** Each event is read below this dotted path, such as {@code payload.after}. */
  public PipelineSettings withEventRoot(String path) {
    return with(none -> none.with(PipelineSetting.EVENT_ROOT, path));
  }

  /** A label counts for this long after its event. */
  public PipelineSettings withLabelWait(Duration wait) {
    return with(none -> none.with(PipelineSetting.LABEL_WAIT, wait));
  }

  /** An event with no label is {@code "negative"}, or with {@code "skip"} is left out. */
  public PipelineSettings withUnlabelled(String negativeOrSkip) {
    return with(none -> none.with(PipelineSetting.UNLABELLED, negativeOrSkip));
  }

  /**
   * A further label for an id will {@code "replace"} the one before, or with {@code "ignore"} not.
   */
  public PipelineSettings withSecondLabel(String replaceOrIgnore) {
    return with(none -> none.with(PipelineSetting.SECOND_LABEL, replaceOrIgnore));
  }

  /** The brokers retain events, scores and dead letters for this long. */
  public PipelineSettings withKeep(Duration time) {
    return with(none -> none.with(PipelineSetting.KEEP, time));
  }

  /** Takes a setting away, by its name in {@link #asMap}. */
  public PipelineSettings without(String name) {
    return new PipelineSettings(
        JavaTerms.call(() -> values.with(PipelineSetting.named(name), (String) null)));
  }

  /** Returns the values by name, such as {@code label-wait} and {@code 60d}. */
  public Map<String, String> asMap() {
    return values.byWord();
  }

  @Override
  public String toString() {
    return asMap().toString();
  }

  SettingValues values() {
    return values;
  }

  private PipelineSettings with(UnaryOperator<SettingValues> one) {
    return new PipelineSettings(JavaTerms.call(() -> one.apply(SettingValues.NONE).over(values)));
  }
}
