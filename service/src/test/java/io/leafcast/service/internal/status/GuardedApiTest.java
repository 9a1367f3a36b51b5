package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.function.BiConsumer;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.jetty.http.HttpFields;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What the server lets through to routes that write, over real sockets. */
@Timeout(120)
class GuardedApiTest implements Status, Api {
  private static final String TOKEN = "a-token-for-this-test";

  private final List<AutoCloseable> open = new ArrayList<>();
  private final Semaphore arrived = new Semaphore(0);
  private final CompletableFuture<Void> released = new CompletableFuture<>();
  private WebServer server;

  @AfterEach
  void close() throws Exception {
    released.complete(null);
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public Api api() {
    return this;
  }

  @Override
  public Map<String, WebServer.Route> routes() {
    return Map.of("/", query -> Page.text(200, "page"));
  }

  @Override
  public boolean has(String path) {
    return path.startsWith("/api/");
  }

  @Override
  public boolean isProbe(String path) {
    return false;
  }

  @Override
  public Page answer(Call call) {
    if (call.path().equals("/api/wait")) {
      arrived.release();
      released.join();
    }
    return Page.text(200, "took " + call.body().length);
  }

  @Override
  public Page refusal(String path, int status, String reason) {
    return Page.text(status, "refused: " + reason);
  }

  @Override
  public void warmUpBy(BiConsumer<String, byte[]> post) {}

  private void listen(Listening listening) {
    server = new WebServer(listening, this);
    open.add(server);
  }

  private Socket begin(String line, String rest, String... headers) throws IOException {
    var socket = new Socket("127.0.0.1", URI.create(server.address()).getPort());
    open.add(0, socket);
    String head = String.join("\r\n", headers);
    socket
        .getOutputStream()
        .write(
            (line
                    + " HTTP/1.1\r\n"
                    + (head.contains("Host") ? "" : "Host: localhost\r\n")
                    + (head.isEmpty() ? "" : head + "\r\n")
                    + "Connection: close\r\n\r\n"
                    + rest)
                .getBytes(UTF_8));
    return socket;
  }

  private static String answerOf(Socket socket) throws IOException {
    return new String(socket.getInputStream().readAllBytes(), UTF_8);
  }

  private String ask(String line, String... headers) throws IOException {
    return answerOf(begin(line, "", headers));
  }

  @Test
  void onLoopbackAnotherSitesPageIsRefused() throws IOException {
    listen(new Listening("127.0.0.1", 0));
    assertThat(ask("POST /api/a", "Origin: http://localhost")).endsWith("took 0\n");
    assertThat(ask("POST /api/a", "Host: other.example"))
        .startsWith("HTTP/1.1 403")
        .contains("refused: ");
    assertThat(ask("POST /api/a", "Origin: https://other.example")).startsWith("HTTP/1.1 403");
    assertThat(ask("POST /api/a", "Origin: null")).startsWith("HTTP/1.1 403");
    assertThat(ask("POST /api/a?key=%zz")).startsWith("HTTP/1.1 400").contains("refused: ");
  }

  @Test
  void beyondLoopbackNothingIsWrittenWithoutAToken() {
    var access = new Access(false, null);
    assertThat(access.denial(HttpFields.EMPTY, Access.Exposure.WRITES).status()).isEqualTo(403);
    assertThat(access.denial(HttpFields.EMPTY, Access.Exposure.READS)).isNull();
  }

  @Test
  void aTokenGuardsAllButHealthAndAPasswordOpensOnlyPages() throws IOException {
    var listening =
        new Listening("127.0.0.1", 0, TOKEN, new Listening.Keystore(Path.of("keys"), "secret"));
    assertThat(listening + " " + listening.keystore()).doesNotContain(TOKEN, "secret");
    listen(new Listening("127.0.0.1", 0, TOKEN, null));
    String password =
        "Authorization: Basic "
            + Base64.getEncoder().encodeToString(("me:" + TOKEN).getBytes(UTF_8));
    assertThat(ask("POST /api/a", "Authorization: bearer " + TOKEN, "Host: behind.a.proxy"))
        .endsWith("took 0\n");
    for (String wrong :
        List.of(
            "X: y",
            password,
            "Authorization: Bearer " + TOKEN + "x",
            "Authorization: Bearer",
            "Authorization: Basic !")) {
      assertThat(ask("POST /api/a", wrong))
          .startsWith("HTTP/1.1 401")
          .contains("WWW-Authenticate: Bearer")
          .doesNotContain(TOKEN);
    }
    assertThat(ask("GET /")).startsWith("HTTP/1.1 401").contains("WWW-Authenticate: Basic");
    assertThat(ask("GET /", password)).endsWith("page\n");
    assertThat(ask("GET /ready")).endsWith("ready\n");
    assertThatThrownBy(() -> new Listening("127.0.0.1", 0, "tiny", null))
        .hasMessageContaining("16")
        .hasMessageNotContaining("tiny");
  }

  @Test
  void aLargeBodyIsRefusedBeforeItHasCome() throws IOException {
    listen(new Listening("127.0.0.1", 0));
    int most = ApiExchange.LARGEST_BODY;
    assertThat(ask("POST /api/a", "Content-Length: " + (most + 1))).startsWith("HTTP/1.1 413");
    assertThat(
            answerOf(
                begin(
                    "POST /api/a",
                    Integer.toHexString(2 * most) + "\r\n" + "x".repeat(most + 1),
                    "Transfer-Encoding: chunked")))
        .startsWith("HTTP/1.1 413");
    // More than the budget in all, so each must have given its share back.
    for (int i = 0; i < 40; i++) {
      assertThat(answerOf(begin("POST /api/a", "x".repeat(most), "Content-Length: " + most)))
          .endsWith("took " + most + "\n");
    }
  }

  @Test
  void unfinishedBodiesHoldNoThreadAndLargeOnesAreBoundedTogether() throws IOException {
    listen(new Listening("127.0.0.1", 0));
    for (int i = 0; i < ApiExchange.MOST_AT_WORK + 100; i++) {
      begin("POST /api/a", "x", "Content-Length: 2");
    }
    byte[] large = new byte[ApiExchange.LARGEST_BODY - 1];
    var stalled = new ArrayList<Socket>();
    for (int i = 0; i < 40; i++) {
      Socket socket = begin("POST /api/a", "", "Content-Length: " + ApiExchange.LARGEST_BODY);
      stalled.add(socket);
      try {
        socket.getOutputStream().write(large);
      } catch (SocketException refused) {
        // The server has answered, and hung up on the rest.
      }
    }
    await()
        .atMost(Duration.ofMinutes(1))
        .until(
            () -> {
              for (Socket socket : stalled) {
                InputStream in = socket.getInputStream();
                if (new String(in.readNBytes(in.available()), UTF_8)
                    .contains("too many large bodies")) {
                  return true;
                }
              }
              return false;
            });
    assertThat(answerOf(begin("POST /api/a", "xy", "Content-Length: 2"))).endsWith("took 2\n");
  }

  @Test
  void pastTheLimitARequestIsRefusedAndAStopFinishesThoseInFlight() throws Exception {
    listen(new Listening("127.0.0.1", 0));
    var waiting = new ArrayList<Socket>();
    for (int i = 0; i < ApiExchange.MOST_AT_WORK; i++) {
      waiting.add(begin("POST /api/wait", ""));
    }
    arrived.acquire(waiting.size());
    assertThat(ask("POST /api/a")).startsWith("HTTP/1.1 503").contains("in flight");
    CompletableFuture<Void> drained = CompletableFuture.runAsync(server::drain);
    await()
        .atMost(Duration.ofMinutes(1))
        .until(() -> ask("POST /api/a").contains("refused: this server is stopping"));
    assertThat(drained).isNotDone();
    released.complete(null);
    drained.get();
    server.close();
    for (Socket socket : waiting) {
      assertThat(answerOf(socket)).endsWith("took 0\n");
    }
  }

  @Test
  void tlsComesFromAKeystore(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("keys.p12");
    assertThat(
            new ProcessBuilder(
                    Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
                    "-genkeypair",
                    "-keyalg",
                    "EC",
                    "-dname",
                    "CN=test",
                    "-ext",
                    "san=ip:127.0.0.1",
                    "-storepass",
                    "password",
                    "-keystore",
                    file.toString())
                .start()
                .waitFor())
        .isZero();
    assertThatThrownBy(
            () ->
                listen(
                    new Listening("127.0.0.1", 0, null, new Listening.Keystore(file, "mistyped"))))
        .hasMessageContaining("cannot use the keystore")
        .hasMessageNotContaining("mistyped");
    listen(new Listening("127.0.0.1", 0, null, new Listening.Keystore(file, "password")));
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(KeyStore.getInstance(file.toFile(), "password".toCharArray()));
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    assertThat(server.address()).startsWith("https://");
    assertThat(
            HttpClient.newBuilder()
                .sslContext(tls)
                .build()
                .send(
                    HttpRequest.newBuilder(URI.create(server.address() + "/api/a"))
                        .POST(HttpRequest.BodyPublishers.ofString("abc"))
                        .build(),
                    HttpResponse.BodyHandlers.ofString())
                .body())
        .isEqualTo("took 3\n");
  }
}
