package io.leafcast.service.internal.status;

import io.leafcast.kafka.internal.clients.MeterReading;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a service tells a {@link WebServer}. Any thread may ask. */
public interface Status {
  boolean isReady();

  /**
   * What {@code /ready} says while the service is not ready. It needs no token, so it names
   * nothing.
   */
  default String notReadyText() {
    return "not ready";
  }

  /** Adds the values that are read at each scrape. A series that is not added is absent. */
  default void sample(List<MeterReading> samples) {}

  /** Registers the meters that the service updates itself, before the first scrape. */
  default void register(ServiceMetrics metrics) {}

  /** The service's own routes, by their paths. */
  default Map<String, WebServer.Route> routes() {
    return Map.of();
  }

  default @Nullable Api api() {
    return null;
  }
}
