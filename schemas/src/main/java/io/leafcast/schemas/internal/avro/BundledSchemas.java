package io.leafcast.schemas.internal.avro;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;

/** The Avro schemas that ship in this jar. */
public final class BundledSchemas {
  private static final Map<String, Schema> LOADED = new ConcurrentHashMap<>();

  private BundledSchemas() {}

  /** The schema in {@code io/leafcast/schemas/NAME.avsc}. */
  public static Schema load(String name) {
    return LOADED.computeIfAbsent(name, key -> new Schema.Parser().parse(text(key)));
  }

  /** The same schema as it is written, for callers that need not parse it. */
  public static String text(String name) {
    String resource = "/io/leafcast/schemas/" + name + ".avsc";
    try (InputStream in =
        requireNonNull(BundledSchemas.class.getResourceAsStream(resource), resource)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
