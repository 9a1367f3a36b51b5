package io.leafcast.options.internal;

import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings that say where each event and its id are. */
public final class EventOptions {
  @Option(
      names = "--id-field",
      paramLabel = "NAME",
      description = "The field with the event's id. Default: topic-partition-offset.")
  @Nullable String idField;

  @Option(names = "--id-from-key", description = "Take the event's id from its key.")
  boolean idFromKey;

  @Option(
      names = "--event-root",
      paramLabel = "PATH",
      description =
          "Read each event below this path, such as payload.after. A lone dot is its top.")
  @Nullable String eventRoot;

  public SettingValues values() {
    return SettingValues.NONE
        .with(PipelineSetting.ID_FIELD, idField)
        .with(PipelineSetting.ID_FROM_KEY, idFromKey ? "true" : null)
        .with(PipelineSetting.EVENT_ROOT, eventRoot);
  }
}
