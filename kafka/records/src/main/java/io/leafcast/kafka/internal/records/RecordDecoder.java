package io.leafcast.kafka.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroScoreReader;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.avro.AvroToJson;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.bytes.Bytes;
import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.EventToJson;
import io.leafcast.schemas.internal.json.JsonEvent;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/**
 * Decodes the records of Leafcast's topics into JSON, whatever their encoding. It is safe for many
 * threads.
 */
public final class RecordDecoder implements AutoCloseable {
  private static final ObjectMapper JSON =
      new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private static final FieldPaths NO_FIELDS = FieldPaths.of(List.of());

  private final @Nullable SchemaRegistry registry;
  private final EventDecoder decoder;
  private final Map<Schema, byte[]> singleObjects =
      Stream.of("score", "score-1", "metrics", "metrics-1", "label")
          .map(BundledSchemas::load)
          .collect(Collectors.toMap(schema -> schema, AvroScoreWriter::singleObjectPrefix));
  private volatile Schema scoreSchema = AvroScoreWriter.schema();

  /**
   * Creates a decoder for an interactive command, which fails within seconds if the registry is
   * down.
   */
  public RecordDecoder(@Nullable String registryUrl, Cluster cluster) {
    this(client(registryUrl, cluster, SchemaRegistry::failingFast));
  }

  private RecordDecoder(@Nullable SchemaRegistry registry) {
    this.registry = registry;
    decoder = new EventDecoder(registry);
  }

  /** Returns a decoder for a service, which retries for as long as the registry is down. */
  public static RecordDecoder retryingForever(@Nullable String registryUrl, Cluster cluster) {
    return new RecordDecoder(client(registryUrl, cluster, SchemaRegistry::retryingForever));
  }

  /** The decoder of events, which has the same registry. */
  public EventDecoder events() {
    return decoder;
  }

  /** Parses a record's value, or returns null where it cannot be read. */
  public @Nullable JsonNode json(String topic, byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    try {
      Event event = decode(topic, value, headers);
      return event instanceof JsonEvent json ? JSON.readTree(json.bytes()) : binaryAsJson(event);
    } catch (BadEventException | IOException unreadable) {
      return null;
    }
  }

  /** Reads a score or an example, or returns null where the record is neither. */
  public @Nullable Score score(ConsumerRecord<byte[], byte[]> record) throws InterruptedException {
    return score(record.topic(), record.value(), record.headers());
  }

  /** The same for the parts of a record. */
  public @Nullable Score score(String topic, byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    try {
      Event event = decode(topic, value, headers);
      if (event instanceof AvroEvent avro && isScoreSchema(avro.schema())) {
        var in = new AvroInput(avro.bytes(), avro.start());
        Score score = AvroScoreReader.read(in);
        in.expectEnd();
        return score.checked().orElse(null);
      }
      return (event instanceof JsonEvent json
              ? JsonScoreReader.read(json.bytes())
              : JsonScoreReader.read(binaryAsJson(event)))
          .orElse(null);
    } catch (BadEventException | MalformedException unreadable) {
      return null;
    }
  }

  /**
   * Returns a score or an event as one line of JSON. An unreadable record is shown as its bytes,
   * with the reason.
   */
  public String value(ConsumerRecord<byte[], byte[]> record) throws InterruptedException {
    try {
      return text(record.topic(), record.value(), record.headers());
    } catch (BadEventException unreadable) {
      ObjectNode shown = JSON.createObjectNode().put("unreadable", unreadable.getMessage());
      shown.put("partition", record.partition()).put("offset", record.offset());
      return put(shown, "value", record.value()).toString();
    }
  }

  public static JsonNode deadLetter(ConsumerRecord<byte[], byte[]> record) {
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
    return others.isEmpty() ? shown : shown.set("headers", others);
  }

  @Override
  public void close() {
    if (registry != null) {
      registry.close();
    }
  }

  private static @Nullable SchemaRegistry client(
      @Nullable String registryUrl,
      Cluster cluster,
      Function<RegistrySettings, SchemaRegistry> open) {
    RegistrySettings settings = WireFormat.registrySettings(registryUrl, cluster.settings());
    return settings == null ? null : open.apply(settings);
  }

  private String text(String topic, byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    Event event = decode(topic, value, headers);
    if (!(event instanceof JsonEvent json)) {
      return binaryAsJson(event).toString();
    }
    event.read(NO_FIELDS, new FlatFields());
    // In valid JSON a line break can only be padding.
    return new String(json.bytes(), UTF_8).replace('\n', ' ').replace('\r', ' ').strip();
  }

  @SuppressWarnings("ReferenceEquality") // Comparing two schemas takes longer than reading a score.
  private boolean isScoreSchema(Schema schema) {
    if (schema != scoreSchema && schema.equals(scoreSchema)) {
      scoreSchema = schema;
    }
    return schema == scoreSchema;
  }

  private static JsonNode binaryAsJson(Event event) {
    return event instanceof AvroEvent avro ? AvroToJson.of(avro) : EventToJson.of(event);
  }

  /** Returns a record's event, or throws {@link BadEventException}. */
  public Event decode(String topic, byte @Nullable [] value, Iterable<Header> headers)
      throws InterruptedException {
    if (value != null && value.length > 0 && value[0] == '{') {
      return RecordEvents.decode(decoder, topic, value, headers);
    }
    for (Map.Entry<Schema, byte[]> own : singleObjects.entrySet()) {
      byte[] prefix = own.getValue();
      if (value != null
          && Arrays.equals(
              value, 0, Math.min(value.length, prefix.length), prefix, 0, prefix.length)) {
        return new AvroEvent(own.getKey(), value, prefix.length);
      }
    }
    return RecordEvents.decode(decoder, topic, value, headers);
  }

  /**
   * Puts UTF-8 text under {@code name}, and any other bytes in Base64 under {@code name +
   * "Base64"}.
   */
  private static ObjectNode put(ObjectNode object, String name, byte @Nullable [] bytes) {
    if (bytes == null) {
      return object.putNull(name);
    }
    return Bytes.isText(bytes)
        ? object.put(name, new String(bytes, UTF_8))
        : object.put(name + "Base64", Base64.getEncoder().encodeToString(bytes));
  }
}
