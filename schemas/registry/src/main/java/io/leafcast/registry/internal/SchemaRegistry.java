package io.leafcast.registry.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.registry.internal.protobuf.ProtobufSchema;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Looks schemas up and registers them. It is safe for many threads.
 *
 * <p>A schema is unknown only if the registry itself says so, and keeps saying so for as long as
 * the {@link LagBudget} allows. A login that stays refused for some seconds is fatal. A timeout, a
 * 5xx or a proxy's 404 is an outage, and is retried with backoff.
 */
public final class SchemaRegistry implements WriterSchema.Source {
  static final int SCHEMAS_KEPT = 1000;

  private static final int MOST_REFERENCES = 1000;
  private static final int READ_ONLY = 42205;
  private static final int LONGEST_CAUSE = 200;
  private static final Duration SERVICE_PATIENCE = Duration.ofSeconds(5);
  private static final Duration LAG_PAUSE = Duration.ofMillis(200);
  private static final Duration REFUSAL_PAUSE = Duration.ofSeconds(1);

  /** The start of a subject in a context, as in {@code :.staging:clicks-value}. */
  private static final Pattern CONTEXT = Pattern.compile(":\\.[^:]*:");

  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  /**
   * The services' budgets, by registry. They outlive a client, since a wait may itself make an
   * engine restart, and a new budget would then bring the same wait for ever.
   */
  private static final Map<String, LagBudget> SERVICE_LAGS = new ConcurrentHashMap<>();

  private final RegistrySettings settings;
  private final RegistryHttp http;
  private final Duration patience;
  private final LagBudget lag;
  private final Map<Key, WriterSchema> recent = newCache();

  /** Ids that were waited for in vain. They are looked up again, but with no wait. */
  private final Map<Key, WriterSchema> missing = newCache();

  /** Each context numbers its own schemas, so an id may mean another schema on another topic. */
  private record Key(SchemaId id, String subject) {}

  /** The registry lacks a schema, or one that it refers to. A lagging node may have it soon. */
  private static final class MissingSchemaException extends Exception {
    private static final long serialVersionUID = 1;

    MissingSchemaException(String message) {
      super(message, null, false, false);
    }
  }

  SchemaRegistry(RegistrySettings settings, Duration timeout, @Nullable Duration retryLimit) {
    this.settings = settings;
    this.http = new RegistryHttp(settings, timeout, retryLimit);
    patience = retryLimit == null ? SERVICE_PATIENCE : retryLimit;
    var fresh = new LagBudget(patience, System::nanoTime);
    lag =
        retryLimit == null
            ? SERVICE_LAGS.computeIfAbsent(settings.toString(), url -> fresh)
            : fresh;
  }

  /** Returns a client for a service, which retries through an outage of any length. */
  public static SchemaRegistry retryingForever(RegistrySettings settings) {
    return new SchemaRegistry(settings, Duration.ofSeconds(10), null);
  }

  /** Returns a client for an interactive command, which gives up within seconds. */
  public static SchemaRegistry failingFast(RegistrySettings settings) {
    return new SchemaRegistry(settings, Duration.ofSeconds(5), Duration.ofSeconds(2));
  }

  @Override
  public WriterSchema find(SchemaId id, String topic) throws InterruptedException {
    var key = new Key(id, topic + "-value");
    WriterSchema known = recent.get(key);
    if (known != null) {
      return known;
    }
    Long missedAt = null;
    while (true) {
      try {
        WriterSchema found = fetchThroughRefusals(key);
        if (missedAt != null) {
          lag.restore();
        }
        recent.put(key, found);
        return found;
      } catch (MissingSchemaException miss) {
        missedAt = missedAt == null ? System.nanoTime() : missedAt;
        if (isImpossible(id) || missing.get(key) != null || !lag.allows(missedAt, LAG_PAUSE)) {
          var unusable = new WriterSchema.Unusable(String.valueOf(miss.getMessage()));
          missing.put(key, unusable);
          return unusable;
        }
        http.pauseAndMoveOn(LAG_PAUSE.toMillis());
      }
    }
  }

  /** Registers the schema for a topic's values, or finds it there, and returns its id. */
  public SchemaId.Serial register(String topic, Schema schema) throws InterruptedException {
    String subject = topic + "-value";
    ObjectNode body = JsonNodeFactory.instance.objectNode().put("schema", schema.toString());
    Predicate<RegistryResponse> isFinal = answer -> !answer.isTransient();
    RegistryResponse answer = http.ask("/subjects/" + encode(subject) + "/versions", body, isFinal);
    if (answer.body().path("id").isInt()) {
      return new SchemaId.Serial(answer.body().path("id").intValue());
    }
    // A user who may only read can still use a schema that someone else registered.
    RegistryResponse lookup = http.ask("/subjects/" + encode(subject), body, isFinal);
    if (lookup.body().path("id").isInt()) {
      return new SchemaId.Serial(lookup.body().path("id").intValue());
    }
    String cure = "check " + settings.urlSetting();
    if (answer.status() == HttpURLConnection.HTTP_CONFLICT) {
      cure = "use another topic, or change the subject's compatibility";
    } else if (answer.isRefusal()) {
      cure = settings.loginCure();
    } else if (answer.errorCode() == READ_ONLY) {
      cure = "the registry is read-only, so have the schema registered there first";
    }
    throw new LeafcastException(
        "the registry at %s did not register a schema under %s (%s); %s"
            .formatted(settings, subject, answer.describe(), cure));
  }

  /** Ends every wait with an exception. */
  @Override
  public void close() {
    http.close();
  }

  /** Retries a refusal for a short time, since a new user or right reaches each node in turn. */
  private WriterSchema fetchThroughRefusals(Key key)
      throws InterruptedException, MissingSchemaException {
    Long refusedAt = null;
    while (true) {
      try {
        return fetch(key.id(), key.subject());
      } catch (RefusedLoginException refused) {
        refusedAt = refusedAt == null ? System.nanoTime() : refusedAt;
        if (System.nanoTime() - refusedAt >= patience.toNanos()) {
          throw refused;
        }
        http.pauseAndMoveOn(REFUSAL_PAUSE.toMillis());
      }
    }
  }

  private WriterSchema fetch(SchemaId id, String subject)
      throws InterruptedException, MissingSchemaException {
    JsonNode found;
    if (id instanceof SchemaId.Serial serial) {
      found = isImpossible(id) ? null : getById(serial.id(), subject);
    } else {
      found = getByGuid(((SchemaId.Guid) id).guid());
    }
    if (found == null) {
      throw new MissingSchemaException(
          "the registry has no schema with "
              + id
              + "; is the event bare Avro, or for another registry?");
    }
    String type = found.path("schemaType").asText("AVRO");
    boolean encrypts = EncryptionRules.exist(found);
    if (type.equals("JSON") && !encrypts) {
      return new WriterSchema.Json();
    }
    if (!type.matches("AVRO|PROTOBUF|JSON")) {
      return new WriterSchema.Unusable(
          "the schema with %s is %s; send Avro, JSON or Protobuf"
              .formatted(id, UserText.quote(type)));
    }
    try {
      var referred = new LinkedHashMap<String, String>();
      fetchReferences(found, found.path("subject").asText(), new HashSet<>(), referred);
      String text = found.path("schema").asText();
      WriterSchema schema =
          switch (type) {
            case "PROTOBUF" -> ProtobufSchema.parse(text, referred);
            case "JSON" -> new WriterSchema.Json();
            default -> {
              var parser =
                  new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
              referred.values().forEach(parser::parse);
              yield new WriterSchema.Avro(parser.parse(text));
            }
          };
      return encrypts
          ? EncryptionRules.over(
              schema, found, Stream.concat(Stream.of(text), referred.values().stream()))
          : schema;
    } catch (MissingSchemaException reference) {
      throw new MissingSchemaException(
          "the schema with " + id + " cannot be used: " + reference.getMessage());
    } catch (AvroRuntimeException | IllegalArgumentException | NullPointerException unusable) {
      // Avro's parser reports an undefined name with a NullPointerException.
      String cause = UserText.printable(String.valueOf(unusable.getMessage()), LONGEST_CAUSE);
      return new WriterSchema.Unusable("the schema with " + id + " cannot be used: " + cause);
    }
  }

  /**
   * Fetches the texts that a schema refers to, by their names: each after those that it refers to
   * itself, and once however many refer to it. A reference that names no context is in that of the
   * schema's own subject.
   */
  private void fetchReferences(
      JsonNode entry, String ownSubject, Set<String> visited, Map<String, String> texts)
      throws InterruptedException, MissingSchemaException {
    for (JsonNode reference : entry.path("references")) {
      if (visited.add(reference.path("name").asText())) {
        if (visited.size() > MOST_REFERENCES) {
          throw new IllegalArgumentException("it has more than " + MOST_REFERENCES + " references");
        }
        String named = reference.path("subject").asText();
        String subject = contextOf(named).isEmpty() ? contextOf(ownSubject) + named : named;
        int version = reference.path("version").asInt();
        JsonNode referred =
            get(
                "/subjects/%s/versions/%s?deleted=true"
                    .formatted(encode(subject), version < 1 ? "latest" : version));
        if (referred == null) {
          throw new MissingSchemaException(
              "it refers to version %d of %s, which the registry lacks"
                  .formatted(version, UserText.printable(subject, LONGEST_CAUSE)));
        }
        fetchReferences(referred, subject, visited, texts);
        texts.put(reference.path("name").asText(), referred.path("schema").asText());
      }
    }
  }

  /**
   * Looks an id up under a subject, by which the registry finds the context. Some registries then
   * search that subject alone, or demand a right to it, so the plain id is tried next.
   */
  private @Nullable JsonNode getById(int id, String subject) throws InterruptedException {
    String path = "/schemas/ids/" + id;
    String query = "?subject=" + encode(subject);
    RegistryResponse answer =
        http.ask(
            path + query,
            null,
            one -> isDefinite(one) || one.status() == HttpURLConnection.HTTP_FORBIDDEN);
    if (!answer.isOk()) {
      return get(path);
    }
    var entry = (ObjectNode) answer.body();
    if (!entry.path("references").isEmpty() && !entry.hasNonNull("subject")) {
      // Not every registry says with the schema in which context it was found.
      for (JsonNode use :
          http.ask(path + "/versions" + query, null, one -> !one.isTransient()).body()) {
        String qualified = use.path("subject").asText();
        if (qualified.equals(contextOf(qualified) + subject)) {
          return entry.put("subject", qualified);
        }
      }
    }
    return entry;
  }

  /** The entry, or null where the registry says that there is none. */
  private @Nullable JsonNode get(String path) throws InterruptedException {
    RegistryResponse answer = http.ask(path, null, SchemaRegistry::isDefinite);
    return answer.isOk() ? answer.body() : null;
  }

  /**
   * Looks a schema up by its GUID. A registry too old for GUIDs answers with a plain 404, but so
   * may a proxy in front of a registry that is down. So the 404 is trusted only if the registry
   * properly answers a lookup by id just before and just after it.
   */
  private @Nullable JsonNode getByGuid(UUID guid) throws InterruptedException {
    String path = "/schemas/guids/" + guid;
    Predicate<RegistryResponse> isFinal =
        answer -> isDefinite(answer) || answer.status() == HttpURLConnection.HTTP_NOT_FOUND;
    RegistryResponse answer = http.ask(path, null, isFinal);
    for (int check = 0; check < 2 && !isDefinite(answer); check++) {
      get("/schemas/ids/" + Integer.MAX_VALUE);
      answer = check == 0 ? http.ask(path, null, isFinal) : answer;
    }
    return answer.isOk() ? answer.body() : null;
  }

  private static boolean isDefinite(RegistryResponse answer) {
    return answer.isOk()
        ? answer.body().path("schema").isTextual()
        : answer.status() == HttpURLConnection.HTTP_NOT_FOUND
            && NOT_FOUND.contains(answer.errorCode());
  }

  private static Map<Key, WriterSchema> newCache() {
    return Collections.synchronizedMap(
        new LinkedHashMap<>(16, 0.75f, true) {
          @Override
          protected boolean removeEldestEntry(Map.Entry<Key, WriterSchema> eldest) {
            return size() > SCHEMAS_KEPT;
          }
        });
  }

  private static boolean isImpossible(SchemaId id) {
    return id instanceof SchemaId.Serial serial && serial.id() < 0;
  }

  /** Returns the prefix that names a subject's context, or nothing where it has none. */
  private static String contextOf(String subject) {
    Matcher context = CONTEXT.matcher(subject);
    return context.lookingAt() ? context.group() : "";
  }

  private static String encode(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }
}
