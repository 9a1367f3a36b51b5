package io.leafcast.kafka.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.avro.AvroToJson;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Shows the records of Leafcast's topics as JSON, one line each, whatever their encoding. Safe for
 * many threads.
 */
public final class RecordDecoder implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private static final FieldPaths NO_FIELDS = FieldPaths.of(List.of());

  private final @Nullable SchemaRegistry registry;
  private final Map<Schema, byte[]> singleObjects =
      Stream.of("score", "metrics", "label")
          .map(BundledSchemas::load)
          .collect(Collectors.toMap(schema -> schema, AvroScoreWriter::singleObjectPrefix));

  /** For a command that a person waits on. */
  public RecordDecoder(@Nullable String registryUrl, Cluster cluster) {
    this(
        registryUrl == null
            ? null
            : SchemaRegistry.prompt(new RegistrySettings(registryUrl, cluster.settings())));
  }

  private RecordDecoder(@Nullable SchemaRegistry registry) {
    this.registry = registry;
  }

  /** One that waits out an outage of the registry. */
  public static RecordDecoder patient(@Nullable String registryUrl, Cluster cluster) {
    return new RecordDecoder(
        registryUrl == null
            ? null
            : SchemaRegistry.patient(new RegistrySettings(registryUrl, cluster.settings())));
  }

  /** Null for what cannot be read. */
  public @Nullable String json(byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    try {
      return text(value, headers);
    } catch (BadEventException unreadable) {
      return null;
    }
  }

  /** A score or an event. What cannot be read is shown as its bytes, with the reason. */
  public String value(ConsumerRecord<byte[], byte[]> record) throws InterruptedException {
    try {
      return text(record.value(), record.headers());
    } catch (BadEventException unreadable) {
      ObjectNode shown = JSON.createObjectNode().put("unreadable", unreadable.getMessage());
      shown.put("partition", record.partition()).put("offset", record.offset());
      return put(shown, "value", record.value()).toString();
    }
  }

  public static String deadLetter(ConsumerRecord<byte[], byte[]> record) {
    ObjectNode shown = JSON.createObjectNode();
    ObjectNode others = JSON.createObjectNode();
    for (Header header : record.headers()) {
      boolean ours = header.key().startsWith(HeaderNames.PREFIX);
      String name = header.key().substring(ours ? HeaderNames.PREFIX.length() : 0);
      String text = header.value() == null ? "" : new String(header.value(), UTF_8);
      if (ours && text.matches("-?[0-9]{1,18}") && !header.key().equals(HeaderNames.TOPIC)) {
        shown.put(name, Long.parseLong(text));
      } else {
        put(ours ? shown : others, name, header.value());
      }
    }
    put(put(shown, "key", record.key()), "value", record.value());
    return (others.isEmpty() ? shown : shown.set("headers", others)).toString();
  }

  @Override
  public void close() {
    if (registry != null) {
      registry.close();
    }
  }

  private String text(byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    Event event = decode(value, headers);
    if (event instanceof AvroEvent avro) {
      return AvroToJson.of(avro).toString();
    }
    event.read(NO_FIELDS, new FlatFields());
    // In valid JSON a line break can only be padding.
    return new String(((JsonEvent) event).bytes(), UTF_8)
        .replace('\n', ' ')
        .replace('\r', ' ')
        .strip();
  }

  private Event decode(byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    for (Map.Entry<Schema, byte[]> own : singleObjects.entrySet()) {
      if (value != null
          && Arrays.equals(Arrays.copyOf(value, own.getValue().length), own.getValue())) {
        return new AvroEvent(own.getKey(), value, own.getValue().length);
      }
    }
    return new EventDecoder(registry).decode(value, HeaderNames.schemaId(headers));
  }

  /** Text under the name; other bytes in Base64, under the name with Base64 added. */
  private static ObjectNode put(ObjectNode object, String name, byte @Nullable [] bytes) {
    if (bytes == null) {
      return object.putNull(name);
    }
    return Bytes.isText(bytes)
        ? object.put(name, new String(bytes, UTF_8))
        : object.put(name + "Base64", Base64.getEncoder().encodeToString(bytes));
  }
}
