package io.leafcast.registry.internal;

import static io.leafcast.registry.internal.ScriptedRegistry.schema;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.leafcast.registry.internal.ScriptedRegistry.Reply;
import io.leafcast.schemas.internal.avro.AvroEvent;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.security.KeyStore;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.avro.Schema;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class SchemaRegistryTest {
  private static final SchemaId ONE = new SchemaId.Serial(1);
  private static final WriterSchema LONG = new WriterSchema.Avro(Schema.create(Schema.Type.LONG));

  private ScriptedRegistry server;

  @BeforeEach
  void start() throws IOException {
    server = new ScriptedRegistry(null);
    server.replies.put("/schemas/ids/1", schema("'long'"));
  }

  @AfterEach
  void stop() {
    server.close();
  }

  private static SchemaRegistry client(
      String url, Map<String, String> settings, Duration patience) {
    return new SchemaRegistry(
        new RegistrySettings(url, settings), Duration.ofSeconds(30), patience);
  }

  private SchemaRegistry retryingForever() {
    return client(server.url(), Map.of(), null);
  }

  private static FutureTask<WriterSchema> findLater(SchemaRegistry registry) {
    var found = new FutureTask<>(() -> registry.find(ONE));
    new Thread(found).start();
    return found;
  }

  static Stream<Reply> outages() {
    return Stream.of(
        new Reply(500, "{\"error_code\":50001,\"message\":\"store\"}"),
        new Reply(404, "<html>nginx</html>"),
        new Reply(401, "{\"error_code\":401}"),
        new Reply(429, " "),
        new Reply(200, "<html>sign in</html>"),
        ScriptedRegistry.NEVER);
  }

  @ParameterizedTest
  @MethodSource("outages")
  void waitsOutWhatIsNoDefiniteAnswer(Reply outage) throws Exception {
    server.replies.put("/schemas/ids/1", outage);
    var settings = new RegistrySettings(server.url(), Map.of());
    FutureTask<WriterSchema> found =
        findLater(new SchemaRegistry(settings, Duration.ofSeconds(2), null));
    await().atMost(Duration.ofMinutes(1)).until(() -> server.requests.size() >= 2);
    assertThat(found).isNotDone();

    server.replies.put("/schemas/ids/1", schema("'long'"));

    assertThat(found.get()).isEqualTo(LONG);
  }

  @Test
  void closingEndsAWait() {
    server.replies.put("/schemas/ids/1", new Reply(503, " "));
    SchemaRegistry registry = retryingForever();
    FutureTask<WriterSchema> found = findLater(registry);

    registry.close();

    assertThatThrownBy(found::get).hasCauseInstanceOf(InterruptedException.class);
  }

  @Test
  void aMissingSchemaIsDefiniteButNotRemembered() throws InterruptedException {
    SchemaRegistry registry = retryingForever();
    var two = new SchemaId.Serial(2);
    assertThat(registry.find(two)).isInstanceOf(WriterSchema.Unusable.class);

    server.replies.put("/schemas/ids/2", schema("'long'"));

    assertThat(registry.find(two)).isEqualTo(LONG);
  }

  @Test
  void keepsOnlyTheRecentSchemas() throws InterruptedException {
    server.otherwise = schema("'long'");
    SchemaRegistry registry = retryingForever();
    var two = new SchemaId.Serial(2);
    for (int id = 1; id <= SchemaRegistry.SCHEMAS_KEPT + 2; id++) {
      registry.find(new SchemaId.Serial(id));
      registry.find(ONE);
    }
    registry.find(two);

    assertThat(server.requests)
        .containsOnlyOnce("/schemas/ids/1")
        .last()
        .isEqualTo("/schemas/ids/2");
  }

  @Test
  void readsASchemaThatTwoReferencesShareOnce() throws InterruptedException {
    String holder = "{'type':'record','name':'%s','fields':[{'name':'c','type':'C'}]}";
    server.replies.put(
        "/schemas/ids/1",
        schema(
            "{'type':'record','name':'R','fields':[{'name':'a','type':'A'},{'name':'b','type':'B'}]}",
            "A",
            "B"));
    server.replies.put("/subjects/A%2Fs/versions/1", schema(holder.formatted("A"), "C"));
    server.replies.put("/subjects/B%2Fs/versions/1", schema(holder.formatted("B"), "C"));
    server.replies.put(
        "/subjects/C%2Fs/versions/1",
        schema("{'type':'record','name':'C','fields':[{'name':'n','type':'int'}]}"));

    Schema found = ((WriterSchema.Avro) retryingForever().find(ONE)).schema();

    assertThat(new AvroEvent(found, new byte[] {2, 4}, 0).fields().values())
        .hasToString("{a.c.n=1, b.c.n=2}");
    assertThat(server.requests).hasSize(4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'type':'record'}", "{", "{'type':'array','items':'Nowhere'}"})
  void aSchemaThatDoesNotParseIsDefinite(String text) throws InterruptedException {
    server.replies.put("/schemas/ids/1", schema(text));

    assertThat(retryingForever().find(ONE)).asString().contains("cannot be used");
  }

  @Test
  void findsAGuidOrTellsThatTheRegistryHasNone() throws InterruptedException {
    var known = new UUID(1, 2);
    var unknown = new UUID(3, 4);
    server.replies.put("/schemas/guids/" + known, schema("'long'"));
    server.replies.put("/schemas/guids/" + unknown, new Reply(404, "no such route"));

    assertThat(retryingForever().find(new SchemaId.Guid(known))).isEqualTo(LONG);
    assertThat(retryingForever().find(new SchemaId.Guid(unknown)))
        .isInstanceOf(WriterSchema.Unusable.class);
  }

  @Test
  void goesOnToTheNextAddress() throws Exception {
    try (var down = new ScriptedRegistry(null)) {
      down.otherwise = new Reply(503, " ");

      assertThat(client(down.url() + "," + server.url() + "/", Map.of(), null).find(ONE))
          .isEqualTo(LONG);
    }
  }

  @Test
  void logsInAndKeepsSecretsOutOfItsMessages() throws InterruptedException {
    client(server.url(), Map.of("basic.auth.user.info", "ann:s3cret"), null).find(ONE);
    client(server.url(), Map.of("schema.registry.bearer.auth.token", "s3cret"), null).find(ONE);
    server.replies.put("/schemas/ids/1", new Reply(401, "{\"message\":\"bad s3cret\"}"));
    String withPassword = server.url().replace("//", "//ann:s3cret@");

    assertThatThrownBy(() -> client(withPassword, Map.of(), Duration.ZERO).find(ONE))
        .hasMessageContaining("check basic.auth.user.info")
        .hasMessageNotContaining("s3cret");
    assertThatThrownBy(() -> new RegistrySettings("ann:s3cret@ x", Map.of()))
        .hasMessageNotContaining("s3cret");
    assertThat(server.logins)
        .containsExactly("Basic YW5uOnMzY3JldA==", "Bearer s3cret", "Basic YW5uOnMzY3JldA==");
  }

  @Test
  void usesASchemaThatOthersRegisteredOrSaysWhyNot() throws InterruptedException {
    server.replies.put(
        "/subjects/s-value/versions", new Reply(409, "{\"message\":\"incompatible\"}"));
    assertThatThrownBy(() -> retryingForever().register("s", AvroScoreWriter.schema()))
        .hasMessageContaining("under s-value (HTTP 409: incompatible); use another topic");

    server.replies.put("/subjects/s-value", new Reply(200, "{\"id\":9}"));

    assertThat(retryingForever().register("s", AvroScoreWriter.schema()).id()).isEqualTo(9);
  }

  @Test
  void trustsOnlyTheCertificatesItIsGiven(@TempDir Path folder) throws Exception {
    Path store = folder.resolve("registry.p12");
    try (var secure = new ScriptedRegistry(selfSigned(store))) {
      secure.otherwise = schema("'long'");
      Map<String, String> trust =
          Map.of(
              "schema.registry.ssl.truststore.location",
              store.toString(),
              "schema.registry.ssl.truststore.password",
              "changeit");

      assertThat(client(secure.url(), trust, null).find(ONE)).isEqualTo(LONG);
      assertThatThrownBy(() -> client(secure.url(), Map.of(), Duration.ZERO).find(ONE))
          .hasMessageContaining("TLS failed");
    }
  }

  private static SSLContext selfSigned(Path file) throws Exception {
    var command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/keytool", "-keystore", file.toString()));
    command.addAll(
        List.of(
            "-genkeypair -keyalg EC -dname CN=registry -ext san=ip:127.0.0.1 -storepass changeit"
                .split(" ")));
    assertThat(new ProcessBuilder(command).start().waitFor()).isZero();
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(
        KeyStore.getInstance(file.toFile(), "changeit".toCharArray()), "changeit".toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
