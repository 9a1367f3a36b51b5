package io.leafcast.registry.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.registry.internal.RegistryHttp.Answer;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks schemas up and registers them. A schema is unknown only if the registry itself says so. A
 * timeout, a 5xx, a refused login or a proxy's 404 is an outage, and is retried with backoff. It is
 * safe for many threads.
 */
public final class SchemaRegistry implements WriterSchema.Source, AutoCloseable {
  static final int SCHEMAS_KEPT = 1000;

  private static final Logger LOG = LoggerFactory.getLogger(SchemaRegistry.class);
  private static final int MOST_REFERENCES = 1000;
  private static final int LONGEST_CAUSE = 200;
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 3000;
  private static final Set<Integer> NOT_FOUND = Set.of(40401, 40402, 40403);

  private final RegistrySettings settings;
  private final RegistryHttp http;
  private final @Nullable Duration retryLimit;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final AtomicBoolean unavailable = new AtomicBoolean();
  private final Map<SchemaId, WriterSchema> recent = new LinkedHashMap<>(16, 0.75f, true);

  SchemaRegistry(RegistrySettings settings, Duration timeout, @Nullable Duration retryLimit) {
    this.settings = settings;
    this.http = new RegistryHttp(settings, timeout);
    this.retryLimit = retryLimit;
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
  public WriterSchema find(SchemaId id) throws InterruptedException {
    synchronized (recent) {
      WriterSchema known = recent.get(id);
      if (known != null) {
        return known;
      }
    }
    WriterSchema found = fetch(id);
    // An id that is unknown now may be registered a moment later.
    if (!(found instanceof WriterSchema.Unusable)) {
      synchronized (recent) {
        recent.put(id, found);
        if (recent.size() > SCHEMAS_KEPT) {
          recent.remove(recent.keySet().iterator().next());
        }
      }
    }
    return found;
  }

  /** Registers the schema for a topic's values, or finds it there, and returns its id. */
  public SchemaId.Serial register(String topic, Schema schema) throws InterruptedException {
    String subject = topic + "-value";
    ObjectNode body = JsonNodeFactory.instance.objectNode().put("schema", schema.toString());
    Predicate<Answer> isFinal =
        answer -> answer.status() < 500 && answer.status() != 429 && answer.status() != 408;
    Answer answer = ask("/subjects/" + encode(subject) + "/versions", body, isFinal);
    if (answer.body().path("id").isInt()) {
      return new SchemaId.Serial(answer.body().path("id").intValue());
    }
    // A user who may only read can still use a schema that someone else registered.
    Answer lookup = ask("/subjects/" + encode(subject), body, isFinal);
    if (lookup.body().path("id").isInt()) {
      return new SchemaId.Serial(lookup.body().path("id").intValue());
    }
    throw new LeafcastException(
        "the registry at %s did not register a schema under %s (%s)%s"
            .formatted(
                settings,
                subject,
                answer.describe(),
                answer.status() == HttpURLConnection.HTTP_CONFLICT
                    ? "; use another topic, or change the subject's compatibility"
                    : "; check --schema-registry"));
  }

  /** Ends every wait with an exception. */
  @Override
  public void close() {
    closed.countDown();
  }

  private WriterSchema fetch(SchemaId id) throws InterruptedException {
    String missing =
        "the registry has no schema with "
            + id
            + "; is the event bare Avro, or for another registry?";
    JsonNode found;
    if (id instanceof SchemaId.Serial serial) {
      found = serial.id() < 0 ? null : get("/schemas/ids/" + serial.id());
    } else {
      found = getByGuid(((SchemaId.Guid) id).guid());
    }
    if (found == null) {
      return new WriterSchema.Unusable(missing);
    }
    String type = found.path("schemaType").asText("AVRO");
    if (type.equals("JSON")) {
      return new WriterSchema.Json();
    }
    if (!type.equals("AVRO")) {
      return new WriterSchema.Unusable(
          "the schema with %s is %s; send Avro or JSON".formatted(id, UserText.quote(type)));
    }
    try {
      var parser = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
      return new WriterSchema.Avro(parse(found, parser, new HashSet<>()));
    } catch (AvroRuntimeException | IllegalArgumentException | NullPointerException unusable) {
      // Avro's parser reports an undefined name with a NullPointerException.
      String cause = UserText.printable(String.valueOf(unusable.getMessage()), LONGEST_CAUSE);
      return new WriterSchema.Unusable("the schema with " + id + " cannot be used: " + cause);
    }
  }

  /** Parses a schema after those it refers to, each once however many refer to it. */
  private Schema parse(JsonNode entry, Schema.Parser parser, Set<String> visited)
      throws InterruptedException {
    for (JsonNode reference : entry.path("references")) {
      if (visited.add(reference.path("name").asText())) {
        if (visited.size() > MOST_REFERENCES) {
          throw new AvroRuntimeException("it has more than " + MOST_REFERENCES + " references");
        }
        String subject = reference.path("subject").asText();
        int version = reference.path("version").asInt();
        JsonNode referred =
            get(
                "/subjects/%s/versions/%s?deleted=true"
                    .formatted(encode(subject), version < 1 ? "latest" : version));
        if (referred == null) {
          throw new AvroRuntimeException(
              "it refers to version " + version + " of " + subject + ", which the registry lacks");
        }
        parse(referred, parser, visited);
      }
    }
    return parser.parse(entry.path("schema").asText());
  }

  /** The entry, or null where the registry says that there is none. */
  private @Nullable JsonNode get(String path) throws InterruptedException {
    Answer answer = ask(path, null, SchemaRegistry::isDefinite);
    return answer.isOk() ? answer.body() : null;
  }

  /**
   * Looks a schema up by its GUID. A registry too old for GUIDs answers with a plain 404, but so
   * may a proxy in front of a registry that is down. So the 404 is trusted only if the registry
   * properly answers a lookup by id just before and just after it.
   */
  private @Nullable JsonNode getByGuid(UUID guid) throws InterruptedException {
    String path = "/schemas/guids/" + guid;
    Predicate<Answer> isFinal =
        answer -> isDefinite(answer) || answer.status() == HttpURLConnection.HTTP_NOT_FOUND;
    Answer answer = ask(path, null, isFinal);
    for (int check = 0; check < 2 && !isDefinite(answer); check++) {
      get("/schemas/ids/" + Integer.MAX_VALUE);
      answer = check == 0 ? ask(path, null, isFinal) : answer;
    }
    return answer.isOk() ? answer.body() : null;
  }

  private static boolean isDefinite(Answer answer) {
    return answer.isOk()
        ? answer.body().path("schema").isTextual()
        : answer.status() == HttpURLConnection.HTTP_NOT_FOUND
            && NOT_FOUND.contains(answer.errorCode());
  }

  private Answer ask(String path, @Nullable JsonNode body, Predicate<Answer> isFinal)
      throws InterruptedException {
    long started = System.nanoTime();
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      String trouble;
      try {
        Answer answer = http.send(path, body);
        if (isFinal.test(answer)) {
          if (unavailable.getAndSet(false)) {
            LOG.info("The registry at {} answers again", settings);
          }
          return answer;
        }
        trouble = answer.describe();
      } catch (IOException failure) {
        trouble = String.valueOf(failure.getMessage());
      }
      if (retryLimit != null && System.nanoTime() - started > retryLimit.toNanos()) {
        throw new LeafcastException(
            "the registry at %s cannot be used (%s); check --schema-registry"
                .formatted(settings, trouble));
      }
      if (retryLimit == null && pause > FIRST_PAUSE_MILLIS && !unavailable.getAndSet(true)) {
        LOG.warn(
            "The registry at {} cannot be used ({}). Scoring waits for it.", settings, trouble);
      }
      http.tryNextAddress();
      if (closed.await(pause, TimeUnit.MILLISECONDS)) {
        throw new InterruptedException("the registry client is closed");
      }
    }
  }

  private static String encode(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }
}
