package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.cli.internal.Leafcast;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Runs the command inside the test's JVM. */
final class Commands {
  static final ObjectMapper JSON = new ObjectMapper();
  static final Path ROOT = Path.of(System.getProperty("leafcast.root"));

  record Result(int code, String out, String err) {}

  private Commands() {}

  static Result attempt(Object... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    String[] words = Child.words(arguments).toArray(String[]::new);
    int code = Leafcast.run(new PrintWriter(out), new PrintWriter(err), words);
    return new Result(code, out.toString(), err.toString());
  }

  static String run(Object... arguments) {
    Result result = attempt(arguments);
    assertThat(result.code()).as(result.err()).isZero();
    return result.out();
  }

  static List<JsonNode> jsonLines(String text) {
    return text.lines().map(line -> json(line.getBytes(UTF_8))).toList();
  }

  static JsonNode json(byte[] bytes) {
    try {
      return JSON.readTree(bytes);
    } catch (IOException notJson) {
      throw new UncheckedIOException(notJson);
    }
  }

  /**
   * A free port below those that the system hands to outgoing connections, one of which could
   * otherwise take it before the test's server has started.
   */
  static int freePort() throws IOException {
    while (true) {
      int port = ThreadLocalRandom.current().nextInt(15_000, 32_000);
      try (var socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (BindException taken) {
        // Try another.
      }
    }
  }

  static JsonNode getJson(String url) throws Exception {
    return JSON.readTree(get(url).body());
  }

  static HttpResponse<String> get(String url) throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(URI.create(url)).build(), HttpResponse.BodyHandlers.ofString());
  }
}
