package io.leafcast.registry.internal;

import io.leafcast.schemas.internal.wire.WriterSchema;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Offers the registry's client to the modules that use it only where it is on the class path. */
public final class RegistryProvider implements WriterSchema.Registries {
  @Override
  public WriterSchema.@Nullable Source open(@Nullable String url, Map<String, String> kafka) {
    RegistrySettings settings =
        url == null ? RegistrySettings.inKafkaSettings(kafka) : new RegistrySettings(url, kafka);
    return settings == null ? null : SchemaRegistry.failingFast(settings);
  }
}
