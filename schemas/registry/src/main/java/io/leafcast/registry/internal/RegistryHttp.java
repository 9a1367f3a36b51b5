package io.leafcast.registry.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends requests to the registry with the login, and repeats them through an outage. */
final class RegistryHttp {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

  private static final Logger LOG = LoggerFactory.getLogger(RegistryHttp.class);
  private static final long FIRST_PAUSE_MILLIS = 100;
  private static final long LONGEST_PAUSE_MILLIS = 3000;

  private final RegistrySettings settings;
  private final BoundedHttp http;
  private final @Nullable OAuthTokens tokens;
  private final @Nullable Duration retryLimit;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final AtomicBoolean unavailable = new AtomicBoolean();
  private final AtomicInteger current = new AtomicInteger();

  /** With no {@code retryLimit}, it waits through an outage of any length. */
  RegistryHttp(RegistrySettings settings, Duration timeout, @Nullable Duration retryLimit) {
    this.retryLimit = retryLimit;
    this.settings = settings;
    http = new BoundedHttp(RegistryTls.context(settings), timeout);
    OAuthSettings oauth = settings.oauth();
    tokens =
        oauth == null
            ? null
            : new OAuthTokens(
                oauth,
                new BoundedHttp(RegistryTls.issuerContext(settings), timeout),
                System::nanoTime);
  }

  /** Repeats a request until its answer is final. */
  RegistryResponse ask(String path, @Nullable JsonNode body, Predicate<RegistryResponse> isFinal)
      throws InterruptedException {
    long started = System.nanoTime();
    for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
      String trouble;
      try {
        RegistryResponse answer = send(path, body);
        if (isFinal.test(answer)) {
          if (unavailable.getAndSet(false)) {
            LOG.info("The registry at {} answers again", settings);
          }
          return answer;
        }
        if (answer.isRefusal()) {
          throw new RefusedLoginException(
              "the registry at %s refused %s (%s); %s"
                  .formatted(settings, path, answer.describe(), settings.loginCure()));
        }
        trouble = answer.describe();
      } catch (IOException failure) {
        trouble = String.valueOf(failure.getMessage());
      }
      if (retryLimit != null && System.nanoTime() - started > retryLimit.toNanos()) {
        throw new LeafcastException(
            "the registry at %s cannot be used (%s); check %s"
                .formatted(settings, trouble, settings.urlSetting()));
      }
      if (retryLimit == null && pause > FIRST_PAUSE_MILLIS && !unavailable.getAndSet(true)) {
        LOG.warn(
            "The registry at {} cannot be used ({}). Scoring waits for it.", settings, trouble);
      }
      pauseAndMoveOn(pause);
    }
  }

  /** Waits, and makes the next request go to the next address. */
  void pauseAndMoveOn(long millis) throws InterruptedException {
    current.updateAndGet(index -> (index + 1) % settings.urls().size());
    if (closed.await(millis, TimeUnit.MILLISECONDS)) {
      throw new InterruptedException("the registry client is closed");
    }
  }

  /** Ends every wait with an exception. */
  void close() {
    closed.countDown();
  }

  /** Sends a GET, or a POST if there is a body. After a 401, it tries once with a new token. */
  private RegistryResponse send(String path, @Nullable JsonNode body)
      throws IOException, InterruptedException {
    if (tokens == null) {
      return send(path, body, settings.authorization());
    }
    String token = tokens.current();
    RegistryResponse answer = send(path, body, "Bearer " + token);
    if (answer.status() != HttpURLConnection.HTTP_UNAUTHORIZED) {
      return answer;
    }
    tokens.discard(token);
    return send(path, body, "Bearer " + tokens.current());
  }

  private RegistryResponse send(
      String path, @Nullable JsonNode body, @Nullable String authorization)
      throws IOException, InterruptedException {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(settings.urls().get(current.get()).target(path))
            .header("Accept", MEDIA_TYPE + ", application/json");
    settings.headers().forEach(request::header);
    if (body != null) {
      request.header("Content-Type", MEDIA_TYPE).POST(BodyPublishers.ofString(body.toString()));
    }
    if (authorization == null) {
      return http.send(request);
    }
    RegistryResponse answer = http.send(request.header("Authorization", authorization));
    // An error's text is shown to the user, and a server may repeat the request's headers in it.
    if (answer.body() instanceof ObjectNode error && error.has("message")) {
      String secret = authorization.substring(authorization.indexOf(' ') + 1);
      error.put("message", error.path("message").asText().replace(secret, "[hidden]"));
    }
    return answer;
  }
}
