package io.leafcast.registry.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.leafcast.internal.messages.UserText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One request to a registry, bounded in time and size. Redirects are not followed. */
final class RegistryHttp {
  private static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";
  private static final int LARGEST_ANSWER = 16 << 20;
  private static final int LONGEST_MESSAGE = 200;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final RegistrySettings settings;
  private final Duration timeout;
  private final HttpClient http;
  private final AtomicInteger current = new AtomicInteger();

  /** The body is missing where it is not JSON. */
  record Answer(int status, JsonNode body) {
    boolean isOk() {
      return status == HttpURLConnection.HTTP_OK;
    }

    /** The registry's own error code, such as 40403; 0 from a proxy or another server. */
    int errorCode() {
      return body.path("error_code").asInt();
    }

    String describe() {
      if (status == HttpURLConnection.HTTP_UNAUTHORIZED
          || status == HttpURLConnection.HTTP_FORBIDDEN) {
        return "HTTP "
            + status
            + "; check basic.auth.user.info or bearer.auth.token in --kafka-config";
      }
      String message = UserText.printable(body.path("message").asText(), LONGEST_MESSAGE);
      return "HTTP " + status + (message.isEmpty() ? ", not a registry's answer" : ": " + message);
    }
  }

  RegistryHttp(RegistrySettings settings, Duration timeout) {
    this.settings = settings;
    this.timeout = timeout;
    http =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(timeout)
            .sslContext(RegistryTls.context(settings))
            .build();
  }

  /** Sends a GET, or a POST if there is a body. */
  Answer send(String path, @Nullable JsonNode body) throws IOException, InterruptedException {
    String base = settings.urls().get(current.get());
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(base + path))
            .header("Accept", MEDIA_TYPE + ", application/json");
    settings.headers().forEach(request::header);
    if (body != null) {
      request.header("Content-Type", MEDIA_TYPE).POST(BodyPublishers.ofString(body.toString()));
    }
    var received = new ByteArrayOutputStream();
    CompletableFuture<HttpResponse<Void>> exchange =
        http.sendAsync(
            request.build(),
            BodyHandlers.ofByteArrayConsumer(
                part -> part.ifPresent(bytes -> add(received, bytes))));
    try {
      int status = exchange.get(timeout.toMillis(), TimeUnit.MILLISECONDS).statusCode();
      return new Answer(status, parse(received.toByteArray()));
    } catch (TimeoutException slow) {
      throw new IOException("no answer within " + timeout.toMillis() + " ms", slow);
    } catch (ExecutionException failed) {
      throw new IOException(describe(failed.getCause()), failed);
    } finally {
      exchange.cancel(true);
    }
  }

  /** The next request goes to the next address, where there are several. */
  void tryNextAddress() {
    current.updateAndGet(index -> (index + 1) % settings.urls().size());
  }

  private static void add(ByteArrayOutputStream received, byte[] part) {
    if (received.size() + part.length > LARGEST_ANSWER) {
      throw new IllegalStateException("the answer is larger than 16 MiB");
    }
    received.writeBytes(part);
  }

  private static JsonNode parse(byte[] body) throws IOException {
    try {
      return JSON.readTree(body);
    } catch (JsonProcessingException notJson) {
      return MissingNode.getInstance();
    }
  }

  private static String describe(@Nullable Throwable failure) {
    if (failure instanceof SSLException) {
      return "TLS failed ("
          + failure.getMessage()
          + "); check schema.registry.ssl.truststore.location in --kafka-config";
    }
    return failure instanceof ConnectException ? "cannot connect" : String.valueOf(failure);
  }
}
